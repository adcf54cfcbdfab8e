import { innermostTarget, isObject } from '../../../aop/index.js';
import { BeanweaveError } from '../../../errors.js';
import { unsupported } from '../core/messages.js';
import { joinWithAdapter, type TransactionAdapter } from './adapter.js';
import { joinDrizzle } from './drizzle.js';
import { joinKnex } from './knex.js';
import { joinKysely } from './kysely.js';
import { joinMysql } from './mysql.js';
import type { Joined } from './pass-for.js';
import { joinPg } from './pg.js';
import { joinPrisma } from './prisma.js';
import { joinSqlite } from './sqlite.js';
import { joinTypeorm } from './typeorm.js';

/** By client and by proxy, so that the managers of one client share its transactions. */
const known = new WeakMap<object, Joined>();

function remember(client: object, joined: Joined | undefined): Joined | undefined {
  if (joined) known.set(client, joined).set(joined.proxy, joined);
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
    joinMysql(client) ??
    joinPg(client) ??
    joinSqlite(client);
  return remember(client, joined);
}

/** Undefined if it is not under management. Advice may have been put round the proxy. */
export function joinedOf(client: unknown): Joined | undefined {
  return known.get(client as object) ?? known.get(innermostTarget(client) as object);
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
    'The data source is not a client of pg, mysql2, SQLite, Knex, Kysely, Drizzle, TypeORM or Prisma.\n' +
      "Give the transaction manager an 'adapter' for it.",
  );
}
