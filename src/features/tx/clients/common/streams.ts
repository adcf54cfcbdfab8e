// A stream keeps its transaction's connection busy, and its reader may be the very one who waits for that.
import type { Readable } from 'node:stream';
import type { Statement } from '../../core/driver.js';
import { deferred, drive, succeeds } from '../../../../aop/support/steps.js';

/** Some streams ask the server for as many rows as they have room for. */
const MOST_ROWS = 2 ** 30;

function stateOf(stream: Readable): { highWaterMark: number; readonly ended: boolean } {
  return Reflect.get(stream, '_readableState') as never;
}

/** Has a stream take in all its rows, read or not, which frees its connection. */
export function readAhead(stream: Readable): void {
  stateOf(stream).highWaterMark = MOST_ROWS;
  stream.read(0);
}

/** The connection is free once the last row has come, read or not. */
export function untilLastRow(stream: Readable): Promise<void> {
  if (stateOf(stream).ended) return Promise.resolve();
  const push = stream.push.bind(stream);
  return new Promise((resolve, reject) => {
    stream.push = (row: unknown) => (row === null && resolve(), push(row));
    stream.once('close', resolve).once('error', reject);
  });
}

/** Reads a chunk ahead of its reader, and all of them once something else needs the connection. */
export async function* chunksThrough<Connection, Chunk>(
  run: (statement: Statement<Connection, void>) => unknown,
  sql: unknown,
  open: (connection: Connection) => AsyncIterable<Chunk>,
): AsyncIterable<Chunk> {
  const chunks: Chunk[] = [];
  const state = { isHurried: false, isClosed: false, isDone: false };
  let change = deferred();
  const announce = (news: Partial<typeof state>): void => {
    Object.assign(state, news);
    change.resolve();
    change = deferred();
  };
  const perform = async (connection: Connection): Promise<void> => {
    for await (const chunk of open(connection)) {
      chunks.push(chunk);
      announce({});
      while (chunks.length > 0 && !state.isHurried && !state.isClosed) await change.promise;
      if (state.isClosed) return;
    }
  };
  const running = run({ sql, perform, hurry: () => announce({ isHurried: true }) });
  void Promise.resolve(drive(succeeds(() => running))).then(() => announce({ isDone: true }));
  try {
    while (chunks.length > 0 || !state.isDone) {
      if (chunks.length === 0) await change.promise;
      else yield chunks.shift()!;
      announce({});
    }
    await running;
  } finally {
    announce({ isClosed: true });
  }
}
