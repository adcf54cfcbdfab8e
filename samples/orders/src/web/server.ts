import type { ApplicationContext } from 'beanweave';
import Fastify, { type FastifyBaseLogger, type FastifyInstance } from 'fastify';
import type { Caller } from '../security/caller.js';
import type { Tokens } from '../security/tokens.js';
import type { Routes } from './routes.js';

export class Server {
  readonly app: FastifyInstance;
  #context!: ApplicationContext;

  constructor(
    log: FastifyBaseLogger,
    tokens: Tokens,
    caller: Caller,
    routes: Routes,
    private readonly address: { host: string; port: number },
  ) {
    this.app = Fastify({ loggerInstance: log });

    this.app.get('/ready', (request, reply) => {
      const { state } = this.#context;
      return reply.code(state === 'running' ? 200 : 503).send({ state });
    });

    // A client that kept its connection open after its answer would hold up `drain`.
    this.app.addHook('onSend', async (request, reply) => {
      if (this.#context.state === 'stopping') reply.header('connection', 'close');
    });

    // The handler of each later route runs in a request scope, which has that request's caller.
    this.app.addHook('onRoute', (route) => {
      const { handler } = route;
      route.handler = (request, reply) =>
        this.#context.runInScope('request', () => {
          caller.roles = tokens.rolesOf(request.headers.authorization);
          return handler.call(this.app, request, reply);
        });
    });
    routes.addTo(this.app);
  }

  setApplicationContext(context: ApplicationContext): void {
    this.#context = context;
  }

  async listen(): Promise<void> {
    await this.app.listen(this.address);
  }

  /** Takes no more connections, and resolves when the open requests have been answered. */
  async drain(): Promise<void> {
    await this.app.close();
  }
}
