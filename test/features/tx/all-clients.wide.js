// `npm run test:databases`: the contract, for every client on every database. An argument picks subjects by name.
import t from 'tap';
import { contract } from './contract.js';
import { customClient, pgClient, pgPool, SQLITES } from './drivers.js';
import * as libraries from './libraries.js';
import { libraryTraits } from './library-traits.js';
import { networkTraits } from './network-traits.js';
import { silences } from './silences.js';
import { postgresServer } from './support.js';
import { testTransactions } from './test-transactions.js';

const { MYSQL_URL, CI } = process.env;
const postgres = await postgresServer();
t.teardown(postgres.stop);
const mysql = MYSQL_URL ? await libraries.mysqlServer(MYSQL_URL) : undefined;
if (mysql) t.teardown(mysql.stop);
else if (CI) t.fail('MYSQL_URL names a MariaDB or MySQL server');
else t.skip('MariaDB, since MYSQL_URL is not set');

const servers = [['PostgreSQL', postgres], ...(mysql ? [['MariaDB', mysql]] : [])];
const onEach = (databases, name, subjectOn) =>
  databases.map(([database, server]) => [`${name} on ${database}`, server, subjectOn]);
const everywhere = [...servers, ['SQLite', undefined]];

/** Each has its name, its server, and the way to make its subject. */
const clients = [
  ['a pool of pg', postgres, (server) => ({ ...pgPool(server), stream: libraries.pgStream })],
  ['a client of pg', postgres, pgClient],
  ['an adapter', postgres, customClient],
  ['postgres.js 4', postgres, libraries.postgresJs],
  ['postgres.js 3', postgres, (server) => libraries.postgresJs(server, 'postgres3')],
  ['drizzle over postgres.js', postgres, (server) => libraries.drizzle(server, true)],
  ...onEach(servers, 'drizzle over one connection', libraries.drizzleOnOneConnection),
  ...SQLITES.map(([name, subject]) => [name, undefined, () => subject]),
  ...(mysql ? ['mysqlPromises', 'mysqlCallbacks', 'mysqlConnection'] : []).map((name) => [
    name,
    mysql,
    libraries[name],
  ]),
  ...['knex', 'kysely', 'drizzle', 'typeorm', 'prisma'].flatMap((name) => onEach(everywhere, name, libraries[name])),
  ...onEach(everywhere, 'kysely 0.29', (server) => libraries.kysely(server, 'kysely29')),
  ...onEach(servers, 'sequelize', libraries.sequelize),
];

const wanted = new RegExp(process.argv[2] ?? '');
for (const [name, server, subjectOn] of clients) {
  if (wanted.test(`contract of ${name}`)) contract(t, name, subjectOn(server));
  if (wanted.test(`test transactions on ${name}`)) testTransactions(t, name, subjectOn(server));
  if (server && wanted.test(`silences of ${name}`)) silences(t, name, server, subjectOn);
}
if (wanted.test('traits')) {
  libraryTraits(t, postgres, mysql);
  networkTraits(t, postgres, mysql);
}
