import { setImmediate as askTheAuthService } from 'node:timers/promises';

/** Before advice that is asynchronous: the method runs once it has resolved, and not at all if it rejects. */
export class Guard {
  #caller;
  #token;

  constructor(caller, token) {
    this.#caller = caller;
    this.#token = token;
  }

  async before() {
    await askTheAuthService();
    if (this.#caller.token === this.#token) return;
    throw Object.assign(new Error(`${this.#caller.name} is not allowed`), { statusCode: 403 });
  }
}
