import type { BuiltIn } from './built-in.js';

/** Built-ins whose code is only imported for a configuration that names one. */
export interface LazyBuiltIns {
  /** Matches their short names and Spring's. */
  readonly names: RegExp;
  load(): Promise<readonly BuiltIn[]>;
}

/** The classes that a configuration can name without a path, under their own names or Spring's. */
export class BuiltInCatalogue {
  readonly #byName = new Map<string, BuiltIn>();

  constructor(
    builtIns: readonly BuiltIn[],
    private readonly lazy: readonly LazyBuiltIns[],
  ) {
    this.#add(builtIns);
  }

  /** The names of the built-ins that have been loaded. */
  names(): string[] {
    return [...this.#byName.keys()];
  }

  async find(name: string): Promise<BuiltIn | undefined> {
    for (const group of this.lazy) if (group.names.test(name)) this.#add(await group.load());
    return this.#byName.get(name);
  }

  #add(builtIns: readonly BuiltIn[]): void {
    for (const builtIn of builtIns) {
      this.#byName.set(builtIn.name, builtIn);
      if (builtIn.springName) this.#byName.set(builtIn.springName, builtIn);
    }
  }
}
