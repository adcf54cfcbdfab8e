export class Orders {
  #database;
  #caller;

  constructor(database, caller) {
    this.#database = database;
    this.#caller = caller;
  }

  async find(id) {
    const order = await this.#database.query(id);
    if (!order) throw Object.assign(new Error(`no order ${id} for ${this.#caller.name}`), { statusCode: 404 });
    return { ...order, askedBy: this.#caller.name };
  }
}
