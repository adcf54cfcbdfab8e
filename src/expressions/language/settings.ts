/** What `environment`, `systemEnvironment` and `systemProperties` are, with the methods of Java's Map and Environment. */
export class Settings {
  readonly #lookUp: (key: string) => string | undefined;

  constructor(lookUp: (key: string) => string | undefined) {
    this.#lookUp = lookUp;
  }

  get(key: unknown): string | null {
    return this.#lookUp(String(key)) ?? null;
  }

  getOrDefault(key: unknown, otherwise: unknown): unknown {
    return this.get(key) ?? otherwise;
  }

  getProperty(key: unknown, otherwise: unknown = null): unknown {
    return this.get(key) ?? otherwise;
  }

  containsKey(key: unknown): boolean {
    return this.get(key) !== null;
  }

  containsProperty(key: unknown): boolean {
    return this.containsKey(key);
  }
}
