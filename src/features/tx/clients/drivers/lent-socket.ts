// Knex, TypeORM and Sequelize give the driver's own connection to code that asks for it, for COPY say.
import type { Lease } from '../../core/lease.js';
import { lendMysql } from './mysql.js';
import { passFor } from '../common/pass-for.js';
import { lendPg } from './pg-queries.js';
import { PgWire } from './pg-wire.js';
import type { MysqlConnection } from '../sockets/mysql-socket.js';
import type { PgClient } from '../sockets/pg-socket.js';
import { MYSQL, POSTGRES } from '../sql/dialects.js';

/** A stand-in whose statements go through the lease, so that none fails unseen, ends the transaction or outlives it. */
export function lendSocket(database: string, lease: Lease<unknown>, socket: unknown): object {
  if (database === POSTGRES.database) return lendPg(lease, socket as PgClient, () => new PgWire(socket as PgClient));
  if (database === MYSQL.database) return lendMysql(lease, socket as MysqlConnection);
  return passFor(socket as object, {});
}
