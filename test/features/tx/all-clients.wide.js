// `npm run test:databases`: the contract, for every client on every database. An argument picks subjects by name.
import t from 'tap';
import { contract } from './contract.js';
import { customClient, pgClient, pgPool, SQLITES } from './drivers.js';
import * as libraries from './libraries.js';
import { libraryTraits } from './library-traits.js';
import { postgresServer } from './support.js';

const { MYSQL_URL, CI } = process.env;
const postgres = await postgresServer();
t.teardown(postgres.stop);
const mysql = MYSQL_URL ? await libraries.mysqlServer(MYSQL_URL) : undefined;
if (mysql) t.teardown(mysql.stop);
else if (CI) t.fail('MYSQL_URL names a MariaDB or MySQL server');
else t.skip('MariaDB, since MYSQL_URL is not set');

const databases = [['PostgreSQL', postgres], ...(mysql ? [['MariaDB', mysql]] : []), ['SQLite', undefined]];
const subjects = [
  ['a pool of pg', () => ({ ...pgPool(postgres), stream: libraries.pgStream })],
  ['a client of pg', () => pgClient(postgres)],
  ['an adapter', () => customClient(postgres)],
  ...SQLITES.map(([name, subject]) => [name, () => subject]),
  ...(mysql ? ['mysqlPromises', 'mysqlCallbacks', 'mysqlConnection'] : []).map((name) => [
    name,
    () => libraries[name](mysql),
  ]),
  ...['knex', 'kysely', 'drizzle', 'typeorm', 'prisma'].flatMap((library) =>
    databases.map(([database, server]) => [`${library} on ${database}`, () => libraries[library](server)]),
  ),
];

const wanted = new RegExp(process.argv[2] ?? '');
for (const [name, subject] of subjects) if (wanted.test(name)) contract(t, name, subject());
if (wanted.test('traits')) libraryTraits(t, postgres, mysql);
