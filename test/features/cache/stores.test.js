// The contracts, for the stores that need no server. redis.wide.js holds Redis to them.
import t from 'tap';
import { copiesContract, expiryContract, keysContract } from './contract-entries.js';
import { loadsContract } from './contract-loads.js';
import { reloadContract } from './contract-reload.js';
import { springContract } from './contract-spring.js';
import { transactionsContract } from './contract-transactions.js';
import { OWN_STORE } from './own-store.js';
import { MEMORY } from './support.js';

for (const store of [MEMORY, OWN_STORE]) {
  t.test(store.name, async (t) => {
    for (const contract of [loadsContract, transactionsContract, keysContract]) contract(t, store);
    copiesContract(t, store, store === MEMORY ? { clone: true } : {});
  });
}

t.test('memory alone', async (t) => {
  for (const contract of [expiryContract, reloadContract]) contract(t, MEMORY);
  for (const modifier of ['', 'async']) springContract(t, MEMORY, modifier);
});
