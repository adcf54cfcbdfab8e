// A request of Prisma's is given the interactive transaction as it is sent, beneath all extensions. So Prisma never
// batches it with the lookups of other callers.
import { isObject, type AnyFunction } from '../../../../aop/index.js';
import { ISOLATIONS } from '../../attributes/words.js';
import { Source } from '../../core/source.js';
import { hasMethods, passFor, type Joined } from '../common/pass-for.js';
import { joinItselfIfNeeded, watchPlain } from '../common/plain-client.js';
import { levelName, prismaDriver, type Held, type Prisma, type Request } from './prisma-driver.js';
import { requireMembers } from '../common/private-members.js';
import { dialectNamed } from '../sql/dialects.js';

/** Tells extensions, such as that for read replicas, that a request is in a transaction. It never reaches Prisma's engine. */
const MANAGED = Object.freeze({ kind: 'itx', id: 'managed' });
const WATCHED_METHODS = ['_request', '_executeRequest', '$transaction'] as const;
const MEMBERS = [
  ...[...WATCHED_METHODS, '_createPrismaPromise'].map((name) => `_originalClient.${name}`),
  ...['_activeProvider', '_extensions', '_engineConfig', '_runtimeDataModel.models'],
];
const JOINED_METHODS = [
  '$executeRaw',
  '$executeRawUnsafe',
  '$queryRaw',
  '$queryRawUnsafe',
  '$queryRawTyped',
  '$transaction',
  '$extends',
];

function sqlOf({ action, args }: Request): unknown {
  if (action !== 'executeRaw' && action !== 'queryRaw') return undefined;
  const first: unknown = Array.isArray(args) ? args[0] : args;
  return isObject(first) ? Reflect.get(first, 'sql') : first;
}

/** `$transaction` inside a managed transaction is a savepoint. */
function nest(source: Source<Held>, client: Prisma, work: unknown, level: string | undefined): unknown {
  const isolation = ISOLATIONS.find((each) => levelName(each) === level) ?? 'DEFAULT';
  const run = async (): Promise<unknown> => {
    if (!Array.isArray(work)) return (work as AnyFunction)(client);
    const results: unknown[] = [];
    for (const each of work) results.push(await each);
    return results;
  };
  return source.nest(run, true, { isolation, readOnly: false });
}

function joiningMethods(original: Prisma, source: Source<Held>): Pick<Prisma, (typeof WATCHED_METHODS)[number]> {
  return {
    _request(this: Prisma, request) {
      const isManaged = !request.transaction && source.call;
      return original._request.call(this, isManaged ? { ...request, transaction: MANAGED } : request);
    },
    async _executeRequest(this: Prisma, request) {
      const send = (transaction: unknown): Promise<unknown> =>
        original._executeRequest.call(this, { ...request, transaction });
      const { call } = source;
      if (request.transaction && (request.transaction as { id?: unknown }).id !== MANAGED.id)
        return send(request.transaction);
      if (!call) return source.outsideStatement(sqlOf(request), () => send(undefined));
      return call.run({ sql: sqlOf(request), perform: (held) => send((held as Held).transaction) });
    },
    async $transaction(this: Prisma, work, options) {
      if (source.call || source.driver.isShared) return nest(source, this, work, options?.isolationLevel);
      return original.$transaction.call(this, work, options);
    },
  };
}

/** Something that extensions take for the original client. */
function baseWith(original: Prisma, methods: object): Prisma {
  const base = Object.create(original, Object.getOwnPropertyDescriptors(methods)) as Prisma;
  return Object.defineProperty(base, '_originalClient', { value: base });
}

/** What `$extends` makes of a client, but built on `base`, and with the extensions of `from`. */
function clientOn(base: Prisma, from: Prisma, extend: Prisma['$extends']): Prisma {
  return extend.call({ _originalClient: base, _extensions: from._extensions } as Prisma, {});
}

export function joinPrisma(candidate: object): Joined | undefined {
  if (!hasMethods(candidate, '$transaction', '$extends')) return undefined;
  const prisma = candidate as Prisma;
  requireMembers('Prisma', '7', prisma, MEMBERS);
  const root = prisma._originalClient;
  const unwatched = WATCHED_METHODS.map((name) => [name, Reflect.get(root, name) as unknown]);
  const original = baseWith(root, Object.fromEntries(unwatched) as object);
  const extend = Reflect.get(original, '$extends');
  const dialect = dialectNamed(prisma._activeProvider, 'Prisma');
  const source = new Source(prismaDriver(clientOn(original, original, extend), dialect));
  const joining = joiningMethods(original, source);
  const joined = clientOn(baseWith(original, joining), prisma, extend);
  const isExtended = prisma._extensions !== original._extensions;
  // Extensions close over the clients that they were put on, and all of those inherit from the root.
  if (isExtended) source.alwaysJoinsClient = true;
  else joinItselfIfNeeded(source, prisma, '_executeRequest');
  watchPlain(source, root, joining);
  // An extended client has no subclass, and may have members that no list here could name.
  if (isExtended) return { source, proxy: joined };
  const methods = JOINED_METHODS.filter((name) => hasMethods(root, name));
  const models = Object.keys(prisma._runtimeDataModel.models).flatMap((name) => [
    name,
    name[0]!.toLowerCase() + name.slice(1),
  ]);
  const members = [
    ...models.map((name) => [name, Reflect.get(joined, name) as unknown]),
    ...methods.map((name) => [name, (Reflect.get(joined, name) as AnyFunction).bind(joined)]),
  ];
  return { source, proxy: passFor(prisma, Object.fromEntries(members) as object) };
}
