// A client's own transaction is a savepoint in a managed one, and a savepoint has the settings of its transaction.
import type { Call } from './call.js';
import type { OwnSettings } from './driver.js';
import type { Level } from './level.js';
import { unsupported } from './messages.js';
import type { Steps } from '../../../aop/support/steps.js';

function refuse(setting: string): never {
  throw unsupported(
    `A client asked for a ${setting} transaction of its own inside a managed one, which is not.\n` +
      'Give the setting to the transactional method instead.',
  );
}

/** Throws unless the level's transaction has, or can be given, what the client asks for. */
export function* meetOwnSettings(asked: OwnSettings, call: Call, level: Level): Steps {
  const { driver, settings } = level.transaction;
  const { isolation } = asked;
  if (asked.readOnly && !settings.readOnly) refuse('read-only');
  if (isolation !== 'DEFAULT' && isolation !== settings.isolation) {
    const perform = (connection: unknown): unknown => driver.hasIsolation?.(connection, isolation);
    if (settings.isolation !== 'DEFAULT' || !(yield call.runAt(level, { perform }))) refuse(isolation);
  }
  if (asked.locksAtOnce) yield call.runAt(level, { perform: (connection) => driver.lockForWriting?.(connection) });
}
