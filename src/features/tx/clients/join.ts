import { innermostTarget, isObject } from '../../../aop/index.js';
import { BeanweaveError } from '../../../errors.js';
import { unsupported } from '../core/messages.js';
import { joinWithAdapter, type TransactionAdapter } from './adapter.js';
import { joinDrizzle } from './drizzle.js';
import { joinKnex } from './knex.js';
import { joinKysely } from './kysely/kysely.js';
import { joinMysql } from './drivers/mysql.js';
import type { Joined } from './common/pass-for.js';
import { joinPg } from './drivers/pg.js';
import { joinPostgresJs } from './postgres-js/postgres-js.js';
import { joinPrisma } from './prisma/prisma.js';
import { joinSequelize } from './sequelize.js';
import { joinSqlite } from './drivers/sqlite.js';
import { joinTypeorm } from './typeorm/typeorm.js';

/** By client and by proxy, so that the managers of one client share its transactions. */
const known = new WeakMap<object, Joined>();
const clients = new WeakMap<Joined, object>();

function remember(client: object, joined: Joined | undefined): Joined | undefined {
  if (!joined) return undefined;
  known.set(client, joined).set(joined.proxy, joined);
  if (!clients.has(joined)) clients.set(joined, client);
  return joined;
}

function recognise(client: object): Joined | undefined {
  const joined =
    known.get(client) ??
    joinPrisma(client) ??
    joinKnex(client) ??
    joinKysely(client) ??
    joinTypeorm(client) ??
    joinDrizzle(client, recognise) ??
    joinSequelize(client) ??
    joinPostgresJs(client) ??
    joinMysql(client, recognise) ??
    joinPg(client) ??
    joinSqlite(client);
  return remember(client, joined);
}

/** Undefined if it is not under management. Advice may have been put round the proxy. */
export function joinedOf(client: unknown): Joined | undefined {
  return known.get(client as object) ?? known.get(innermostTarget(client) as object);
}

/** The plain client. */
export function clientOf(joined: Joined): object {
  return clients.get(joined)!;
}

/** Puts a client under management, once. */
export function join(client: unknown, adapter: TransactionAdapter | undefined): Joined {
  if (!isObject(client)) {
    throw new BeanweaveError('BW_INVALID_VALUE', "A transaction manager needs a 'dataSource', such as a pool of pg.");
  }
  const beneath = joinedOf(client);
  if (beneath?.proxy === innermostTarget(client)) return beneath!;
  const joined =
    known.get(client) ?? (adapter ? remember(client, joinWithAdapter(client, adapter)) : recognise(client));
  if (joined) return joined;
  throw unsupported(
    'The data source is not a client of pg, postgres.js, mysql2, SQLite, Knex, Kysely, Drizzle, TypeORM, Sequelize or Prisma.\n' +
      "Give the transaction manager an 'adapter' for it.",
  );
}
