import { type Deferred, deferred } from '../async.ts';
import { Emitter } from '../emitter.ts';
import { BidiError, type ErrorFields, toBidiError } from '../errors.ts';
import { decodeRecords, encodeRecord, RecordKind, type WireRecord } from './records.ts';

export type Call<Params, Result = void> = { params: Params; result: Result };
export type Nothing = Record<string, never>;

type CallTable<T> = { [Name in keyof T]: { params: object; result: unknown } };

export type CallHandlers<Calls extends CallTable<Calls>> = {
  [Name in keyof Calls]: (
    params: Calls[Name]['params'],
  ) => Calls[Name]['result'] | Promise<Calls[Name]['result']>;
};

export interface Transport {
  send(message: string): void;
  /** Runs `flush` once the work at hand is done, so that a burst of records shares one message. */
  defer(flush: () => void): void;
}

/** Records are sent once this many characters wait, to keep messages and latency small. */
const FLUSH_SIZE = 64 * 1024;

/** One end of the relay ⇄ extension connection, after pairing. Records keep their order. */
export class Peer<Served extends CallTable<Served>, Remote extends CallTable<Remote>> extends Emitter<{
  /** Any record but a call or an answer. */
  record: WireRecord;
  closed: BidiError;
}> {
  readonly #transport: Transport;
  readonly #pending = new Map<string, Deferred<unknown>>();
  #handlers: CallHandlers<Served> | undefined;
  #lines: string[] = [];
  #size = 0;
  #lastCall = 0;
  #closed: BidiError | undefined;

  constructor(transport: Transport) {
    super();
    this.#transport = transport;
  }

  /** For `catch`: a call that failed because the other end has gone needs nothing more. */
  readonly unlessClosed = (error: unknown): undefined => {
    if (error !== this.#closed) throw error;
  };

  serve(handlers: CallHandlers<Served>): void {
    this.#handlers = handlers;
  }

  /** Sends a record that someone is waiting for at once, behind those that are queued. */
  send(record: WireRecord): void {
    this.#lines.push(encodeRecord(record));
    this.flush();
  }

  /** Queues a record. */
  post(record: WireRecord): void {
    if (this.#closed) return;
    const line = encodeRecord(record);
    this.#size += line.length;
    if (this.#lines.push(line) === 1) this.#transport.defer(() => this.flush());
    if (this.#size >= FLUSH_SIZE) this.flush();
  }

  flush(): void {
    const lines = this.#lines;
    this.#lines = [];
    this.#size = 0;
    if (lines.length && !this.#closed) this.#transport.send(lines.join('\n'));
  }

  call<Name extends keyof Remote>(
    name: Name,
    params: Remote[Name]['params'],
  ): Promise<Remote[Name]['result']> {
    if (this.#closed) return Promise.reject(this.#closed);
    const key = String(++this.#lastCall);
    const answer = deferred<unknown>();
    this.#pending.set(key, answer);
    this.send({ kind: RecordKind.call, key, json: JSON.stringify({ name, params }) });
    return answer.promise;
  }

  /** A call that gets no answer. */
  notify<Name extends keyof Remote>(name: Name, params: Remote[Name]['params']): void {
    this.post({ kind: RecordKind.call, key: '', json: JSON.stringify({ name, params }) });
  }

  receive(message: string): void {
    for (const record of decodeRecords(message)) {
      if (this.#closed) return;
      if (record.kind === RecordKind.call) void this.#answer(record);
      else if (record.kind === RecordKind.answer) this.#settle(record);
      else this.emit('record', record);
    }
  }

  /** Fails every call, pending or later, with `reason`. */
  close(reason: BidiError): void {
    if (this.#closed) return;
    this.#closed = reason;
    for (const answer of this.#pending.values()) answer.reject(reason);
    this.#pending.clear();
    this.emit('closed', reason);
    this.removeListeners();
  }

  async #answer({ key, json }: WireRecord): Promise<void> {
    let answer: { result: unknown } | { failure: ErrorFields };
    try {
      const { name, params } = JSON.parse(json) as {
        name: keyof Served;
        params: Served[keyof Served]['params'];
      };
      const handler =
        this.#handlers && Object.hasOwn(this.#handlers, name) ? this.#handlers[name] : undefined;
      if (!handler) throw new BidiError('unknown command', `No call is named ${String(name)}`);
      answer = { result: await handler(params) };
    } catch (error) {
      answer = { failure: toBidiError(error).toJSON() };
    }
    if (!key) return;
    this.send({ kind: RecordKind.answer, key, json: JSON.stringify(answer) });
  }

  #settle({ key, json }: WireRecord): void {
    const { result, failure } = JSON.parse(json) as { result?: unknown; failure?: ErrorFields };
    const answer = this.#pending.get(key);
    this.#pending.delete(key);
    if (failure) answer?.reject(BidiError.from(failure));
    else answer?.resolve(result);
  }
}
