import { connect, type Socket } from 'node:net';
import { NO_ANSWER } from './postgres.advice.js';
import type { ConnectionOptions } from './postgres.url.js';
import pg from 'pg';

/** The code that starts a CancelRequest in PostgreSQL's protocol. */
const CANCEL_REQUEST = 80877102;
const CANCEL_WAIT_MS = 1000;

interface Options extends ConnectionOptions {
  /** pg's own query_timeout would fail the query, but leave it running and its connection taken. */
  answerWaitMs?: number;
}

/** pg's client, with two things that it lacks. */
export class PostgresClient extends pg.Client {
  /** What the server has named this connection. pg sets them, and its types do not tell. */
  declare readonly processID: number;
  declare private readonly secretKey: number;

  constructor(options: Options) {
    super(options);
    if (options.requireChannelBinding) this.requireChannelBinding();
    const { answerWaitMs } = options;
    // Until then the limit is connect_timeout, which may be longer.
    if (answerWaitMs) this.once('connect', () => this.limitSilence(answerWaitMs));
  }

  /** A server does not notice a closed socket while a query waits, so the query is cancelled first. */
  private limitSilence(waitMs: number): void {
    const socket = this.connection.stream as Socket;
    socket.setTimeout(waitMs - CANCEL_WAIT_MS).on('timeout', () => {
      const { bytesRead } = socket;
      const cancel = this.requestCancel(socket);
      setTimeout(() => {
        cancel.destroy();
        if (socket.bytesRead === bytesRead) socket.destroy(new Error(NO_ANSWER));
      }, CANCEL_WAIT_MS).unref();
    });
  }

  /** It travels on a connection of its own, and a pooler passes it on. */
  private requestCancel({ remoteAddress }: Socket): Socket {
    const message = Buffer.alloc(16);
    [message.length, CANCEL_REQUEST, this.processID, this.secretKey].forEach((value, index) =>
      message.writeInt32BE(value, index * 4),
    );
    const cancel = remoteAddress
      ? connect(this.port, remoteAddress)
      : connect(`${this.host}/.s.PGSQL.${this.port}`);
    cancel.on('error', () => undefined).write(message);
    return cancel;
  }

  /** pg binds where the server offers it, but would also log in without. These listeners run first. */
  private requireChannelBinding(): void {
    const { connection } = this;
    let isProven = false;
    const refuse = (): void => {
      connection.emit(
        'error',
        new Error('channel_binding=require, but the server does not offer it'),
      );
      connection.stream.destroy();
    };
    connection
      .on('authenticationCleartextPassword', refuse)
      .on('authenticationMD5Password', refuse)
      .on('authenticationSASL', ({ mechanisms }: { mechanisms: string[] }) => {
        if (!mechanisms.includes('SCRAM-SHA-256-PLUS')) refuse();
      })
      .on('authenticationSASLFinal', () => (isProven = true))
      .on('authenticationOk', () => {
        if (!isProven) refuse();
      });
  }
}
