// Runs a query of postgres.js in a transaction. A copy of it goes to the connection, and the query is given the outcome.
import type { Readable, Writable } from 'node:stream';
import type { Statement } from '../../core/driver.js';
import { attempt } from '../common/callbacks.js';
import type { Query, Reserved } from './shapes.js';
import { chunksThrough, readAhead, untilLastRow } from '../common/streams.js';

export type Run = (statement: Statement<Reserved>) => unknown;

/** All that says what a query is, and how it gives its rows. */
const DESCRIBING = [
  ...['strings', 'args', 'tagged', 'options', 'parts'],
  ...['isRaw', 'untransformed', 'ownParsers', 'onlyDescribe', 'streaming', 'forEachFn'],
];

function textOf(query: Query): string {
  if (query.parts) return query.parts.map(textOf).join('; ');
  const textOfArgument = (value: unknown): string =>
    value instanceof query.constructor ? textOf(value as Query) : '?';
  return query.strings.reduce((text, next, at) => text + textOfArgument(query.args[at - 1]) + next);
}

function copyOn(reserved: Reserved, query: Query): Query {
  if (query.cancelled)
    throw Object.assign(new Error('The statement was cancelled before it was sent.'), { code: '57014' });
  const copy = reserved.query('');
  for (const key of DESCRIBING) if (key in query) Reflect.set(copy, key, Reflect.get(query, key));
  query.cancel = () => copy.cancel();
  return copy;
}

async function feedCursor(run: Run, query: Query, close: object): Promise<unknown> {
  query.active = true;
  const open = (reserved: Reserved): AsyncIterable<unknown> => copyOn(reserved, query).cursor(query.cursorRows);
  for await (const rows of chunksThrough(run, textOf(query), open)) if ((await query.cursorFn!(rows)) === close) break;
  return [];
}

/** COPY: the query resolves to its stream at once, and the connection stays busy until that has ended. */
function copyThrough(run: Run, query: Query): unknown {
  let readable: Readable | undefined;
  let isHurried = false;
  const hurry = (): void => {
    isHurried = true;
    if (readable) readAhead(readable);
  };
  const perform = async (reserved: Reserved): Promise<unknown> => {
    const stream = (await copyOn(reserved, query)) as Readable | Writable;
    query.resolve(stream);
    if (!('read' in stream))
      return new Promise((resolve, reject) => stream.on('finish', resolve).on('close', resolve).on('error', reject));
    readable = stream;
    if (isHurried) hurry();
    return untilLastRow(stream);
  };
  return run({ sql: textOf(query), perform, hurry });
}

/** `close` is what a cursor's function returns to stop. */
export function runQuery(run: Run, query: Query, close: object): void {
  query.cancel = () => void (query.cancelled = true);
  const start = (): unknown => {
    if (query.cursorFn) return feedCursor(run, query, close);
    if (query.streaming) return copyThrough(run, query);
    return run({ sql: textOf(query), perform: (reserved) => copyOn(reserved, query) });
  };
  attempt(start).then(
    (result) => query.resolve(result),
    (error: unknown) => query.reject(error),
  );
}
