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
contract(t, 'a pool of pg', pgPool(server));
contract(t, 'a client of pg', pgClient(server));
contract(t, 'an adapter', customClient(server));
for (const [name, subject] of SQLITES) contract(t, name, subject);
