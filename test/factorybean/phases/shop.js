// A service to run as a child process: node shop.js DATABASE_URL. Each request writes its number in a slow transaction.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadContext } from 'beanweave';
import pg from 'pg';

class Web {
  constructor(db, manager) {
    this.server = createServer(async (request, response) => {
      const n = Number(request.url.slice(1));
      console.log(`accepted ${n}`);
      await sleep(5);
      const save = () => db.query('insert into ledger values ($1)', [n]).then(() => sleep(30));
      response.end(await manager.run(save).then(() => 'saved', String));
    });
  }

  async listen() {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
  }

  async drain() {
    await once(this.server.close(), 'close');
  }
}

const ctx = await loadContext({
  beans: {
    web: { class: Web, args: [{ ref: 'db' }, { ref: 'manager' }], lifecycle: { start: 'listen', stop: 'drain' } },
    db: { class: pg.Pool, args: [{ props: { connectionString: process.argv[2], max: 3 } }], destroyMethod: 'end' },
    manager: { class: 'DataSourceTransactionManager', properties: { dataSource: { ref: 'db' } } },
  },
});
ctx.registerShutdownHook();
process.once('SIGTERM', () => console.log(`signalled ${ctx.state}`));
console.log(`port ${ctx.getBean('web').server.address().port}`);
