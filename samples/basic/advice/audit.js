export class Audit {
  before(method, args) {
    console.log(`audit: ${method.name} with ${JSON.stringify(args)}`);
  }
}
