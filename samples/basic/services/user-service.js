export class UserService {
  pageSize = 10;
  #users = [];

  async save(user) {
    return this.#users.push(user);
  }

  list() {
    return this.#users.slice(0, this.pageSize);
  }
}
