import type { Fail } from './source.js';

/** What `environment`, `systemEnvironment` and `systemProperties` are, with the methods of Java's Map and Environment. */
export class Settings {
  readonly #lookUp: (key: string) => string | undefined;
  readonly #fail: Fail;

  constructor(lookUp: (key: string) => string | undefined, fail: Fail) {
    this.#fail = fail;
    this.#lookUp = lookUp;
  }

  get(key: unknown): string | null {
    return this.#lookUp(String(key)) ?? null;
  }

  getOrDefault(key: unknown, otherwise: unknown): unknown {
    return this.get(key) ?? otherwise;
  }

  getProperty(key: unknown, otherwise: unknown = null): unknown {
    if (Symbol.hasInstance in Object(otherwise))
      this.#fail('getProperty() takes no type.\nConvert its text, as with T(Integer).parseInt(...).', 'BW_UNSUPPORTED');
    return this.get(key) ?? otherwise;
  }

  getRequiredProperty(key: unknown): string {
    return this.get(key) ?? this.#fail('A required property has no value.', 'BW_UNRESOLVED_PLACEHOLDER');
  }

  /** Without this, `environment.activeProfiles` would be taken for a key that has no value. */
  getActiveProfiles(): never {
    return this.#fail('An expression cannot read the profiles.\nUse a block with a profile.', 'BW_UNSUPPORTED');
  }

  containsKey(key: unknown): boolean {
    return this.get(key) !== null;
  }

  containsProperty(key: unknown): boolean {
    return this.containsKey(key);
  }
}
