import type { EventEmitter } from 'node:events';
import { ignore } from '../../../../aop/support/promises.js';
import { deferred, type Deferred } from '../../../../aop/support/steps.js';
import { EmittingSocket } from './socket.js';

interface Protocol extends EventEmitter {
  readonly stream: { destroy(): void };
  connect(portOrPath: number | string, host?: string): void;
  requestSsl(): void;
  cancel(processID: number, secretKey: unknown): void;
}

export interface PgClient extends EventEmitter {
  readonly processID: number;
  readonly secretKey: unknown;
  readonly host: string;
  readonly port: number;
  readonly ssl: unknown;
  readonly sslNegotiation?: string;
  readonly connectionParameters: object;
  /** pg-native has none. */
  readonly connection?: Protocol;
  connect(): Promise<unknown>;
  query(...args: unknown[]): unknown;
  end(): Promise<void>;
}

export class PgSocket extends EmittingSocket<PgClient> {
  readonly reportsAfterFailure = true;
  /** Its pool's, which may say more than the client keeps, such as how to make a stream. */
  options: object | undefined;
  #status: string | undefined;
  #report: Deferred<void> | undefined;

  constructor(client: PgClient) {
    super(client);
    // pg passes an error on before the server has said what became of the transaction.
    client.connection?.prependListener('errorMessage', () => (this.#report ??= deferred()));
    client.connection?.prependListener('readyForQuery', ({ status }: { status: string }) => {
      this.#status = status;
      this.#report?.resolve();
      this.#report = undefined;
    });
  }

  isOpen(): boolean | undefined {
    return this.#status === undefined ? undefined : this.#status !== 'I';
  }

  nextReport(): Promise<void> | undefined {
    return this.#report?.promise;
  }

  override watch(onLost: (error: unknown) => void): void {
    // Until BEGIN is answered, the last report is of the time before the transaction.
    this.#status = undefined;
    super.watch(onLost);
  }

  async cancel(): Promise<void> {
    const client = this.connection;
    const other = new (client.constructor as new (options: object) => PgClient)(
      this.options ?? client.connectionParameters,
    ).on('error', ignore);
    await (other.connection ? requestCancel(client, other.connection) : cancelBySql(client, other));
  }

  protected close(): void {
    void Promise.resolve(this.connection.end()).catch(ignore);
    this.connection.connection?.stream.destroy();
  }
}

/** The protocol's own request, which a pooler such as PgBouncer passes on. There the process id is not the server's. */
function requestCancel(client: PgClient, protocol: Protocol): Promise<void> {
  const close = (): void => protocol.stream.destroy();
  const request = (): void => protocol.cancel(client.processID, client.secretKey);
  const onConnect = (): void => {
    if (!client.ssl) request();
    else if (client.sslNegotiation !== 'direct') protocol.requestSsl();
  };
  client.once('end', close);
  // The server closes the connection once it has acted on the request.
  return new Promise<void>((resolve) => {
    protocol.on('connect', onConnect).on('sslconnect', request).on('error', close).on('end', resolve);
    if (client.host.startsWith('/')) protocol.connect(`${client.host}/.s.PGSQL.${client.port}`);
    else protocol.connect(client.port, client.host);
  }).finally(() => client.off('end', close));
}

async function cancelBySql(client: PgClient, other: PgClient): Promise<void> {
  try {
    await other.connect();
    await other.query('SELECT pg_cancel_backend($1)', [client.processID]);
  } finally {
    other.end().catch(ignore);
  }
}
