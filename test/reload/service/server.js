import Fastify from 'fastify';

export class Server {
  port = 0;
  address;
  #app = Fastify();
  #context;

  constructor(orders, caller) {
    this.#app.get('/orders/:id', (request) =>
      this.#context.runInScope('request', () => {
        caller.name = request.headers['x-user'];
        caller.token = request.headers['x-token'];
        return orders.find(Number(request.params.id));
      }),
    );
  }

  setBeanFactory(context) {
    this.#context = context;
  }

  async start() {
    this.address = await this.#app.listen({ host: '127.0.0.1', port: this.port });
  }

  async stop() {
    await this.#app.close();
  }
}
