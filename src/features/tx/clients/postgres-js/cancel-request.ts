// Version 4 of postgres.js closes its side of a cancel request at once, which crashes PgBouncer 1.18. This one waits.
import { connect } from 'node:net';
import { ignore } from '../../../../aop/support/promises.js';

const CANCEL_REQUEST_CODE = 80877102;

export interface Backend {
  readonly host: string;
  readonly port: number;
  readonly backend: { readonly pid: number; readonly secret: number };
}

/** Resolves once the server has acted on the request, or the signal has aborted. `path` is that of a Unix socket. */
export function requestCancel(
  { host, port, backend }: Backend,
  path: string | false | undefined,
  signal: AbortSignal,
): Promise<unknown> {
  const request = Buffer.alloc(16);
  [request.length, CANCEL_REQUEST_CODE, backend.pid, backend.secret].forEach((word, at) =>
    request.writeInt32BE(word, at * 4),
  );
  const socket = connect(path ? { path, signal } : { host, port, signal });
  socket.on('error', ignore).resume().write(request);
  return new Promise((resolve) => socket.on('close', resolve));
}
