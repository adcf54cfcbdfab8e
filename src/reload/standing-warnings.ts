import type { Finding, Report } from '../problems.js';

/** Without its place, which any edit above it moves. */
function keyOf({ code, bean, message }: Finding): string {
  return [code, bean, message].join('\n');
}

/** The warnings that the configuration in force has been given, so that a reload gives only those that it brings. */
export class StandingWarnings {
  #keys: readonly string[] = [];

  constructor(private readonly onWarning: Report) {}

  /** Runs a load or a reload. If that succeeds, its warnings are the ones that stand. */
  async during<T>(load: (onWarning: Report) => Promise<T>): Promise<T> {
    const unmet = [...this.#keys];
    const found: string[] = [];
    let isOver = false;
    const report: Report = (warning) => {
      // A warning with a cause tells of an event, and not of the configuration.
      if (isOver || 'cause' in warning) return this.onWarning(warning);
      const key = keyOf(warning);
      found.push(key);
      if (unmet.includes(key)) unmet.splice(unmet.indexOf(key), 1);
      else this.onWarning(warning);
    };
    try {
      const result = await load(report);
      this.#keys = found;
      return result;
    } finally {
      isOver = true;
    }
  }
}
