// One file, so that the embedded PostgreSQL starts once. all-clients.wide.js has the other clients.
import t from 'tap';
import { calls } from './calls.js';
import { contract } from './contract.js';
import { customClient, pgClient, pgPool, SQLITES } from './drivers.js';
import { outcomes } from './outcomes.js';
import { pgForms } from './pg-pool.js';
import { randomPrograms } from './random-programs.js';
import { silences } from './silences.js';
import { springCases } from './spring-cases.js';
import { postgresServer } from './support.js';
import { testTransactions } from './test-transactions.js';
import { testedContexts } from './tested-contexts.js';
import { transfers } from './transfers.js';

const server = await postgresServer();
t.teardown(server.stop);

springCases(t, server);
calls(t, server);
outcomes(t, server);
silences(t, 'a pool of pg', server, pgPool);
pgForms(t, server);
transfers(t, server);
randomPrograms(t, server);
testedContexts(t, server);
const subjects = [
  ['a pool of pg', pgPool(server)],
  ['a client of pg', pgClient(server)],
  ['an adapter', customClient(server)],
  ...SQLITES,
];
for (const [name, subject] of subjects) {
  contract(t, name, subject);
  testTransactions(t, name, subject);
}
