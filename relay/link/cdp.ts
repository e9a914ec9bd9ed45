/** Browser-level CDP, over a pipe or a WebSocket. */
import type { Readable, Writable } from 'node:stream';
import type { ProtocolMapping } from 'devtools-protocol/types/protocol-mapping.js';
import { type Deferred, deferred } from '../../shared/async.ts';
import { Emitter } from '../../shared/emitter.ts';
import { BidiError } from '../../shared/errors.ts';
import type { CdpMessage } from '../../shared/wire/calls.ts';
import { trace } from '../system/log.ts';

type Commands = ProtocolMapping.Commands;

interface Incoming extends CdpMessage {
  id?: number;
  result?: object;
  error?: { message: string };
}

export class CdpConnection extends Emitter<{ event: CdpMessage; closed: BidiError }> {
  /** The browser's user data folder. */
  readonly dataFolder: string;
  readonly #write: (text: string) => void;
  readonly #pending = new Map<number, { answer: Deferred<object>; sessionId: string | undefined }>();
  /** The session that each session was attached from; undefined for the root. */
  readonly #parents = new Map<string, string | undefined>();
  #lastId = 0;
  #closed: BidiError | undefined;

  constructor(write: (text: string) => void, dataFolder: string) {
    super();
    this.#write = write;
    this.dataFolder = dataFolder;
  }

  get closed(): boolean {
    return this.#closed !== undefined;
  }

  send<Method extends keyof Commands>(
    method: Method,
    params?: Commands[Method]['paramsType'][0],
    sessionId?: string,
  ): Promise<Commands[Method]['returnType']> {
    return this.forward({ method, params, sessionId }) as Promise<Commands[Method]['returnType']>;
  }

  forward({ method, params, sessionId }: CdpMessage): Promise<object> {
    if (this.#closed) return Promise.reject(this.#closed);
    const id = ++this.#lastId;
    const text = JSON.stringify({ id, method, params, sessionId });
    const answer = deferred<object>();
    this.#pending.set(id, { answer, sessionId });
    trace('link ←', text);
    this.#write(text);
    return answer.promise;
  }

  /** Whether `sessionId` is `ancestor` or was attached from it, directly or not. */
  isWithin(sessionId: string | undefined, ancestor: string): boolean {
    return (
      sessionId !== undefined &&
      (sessionId === ancestor || this.isWithin(this.#parents.get(sessionId), ancestor))
    );
  }

  /** Each message gets a task of its own, or an event would overtake the promise of the answer before it. */
  receive(text: string): void {
    setImmediate(() => {
      trace('link →', text);
      try {
        this.#dispatch(JSON.parse(text));
      } catch (error) {
        trace('link', `sent what is not CDP: ${error}`);
      }
    });
  }

  close(reason: BidiError): void {
    setImmediate(() => {
      if (this.#closed) return;
      this.#closed = reason;
      for (const { answer } of this.#pending.values()) answer.reject(reason);
      this.#pending.clear();
      this.emit('closed', reason);
      this.removeListeners();
    });
  }

  #dispatch({ id, result = {}, error, method, params, sessionId }: Incoming): void {
    if (id !== undefined) {
      const answer = this.#pending.get(id)?.answer;
      this.#pending.delete(id);
      if (error) answer?.reject(new BidiError('unknown error', error.message));
      else answer?.resolve(result);
      return;
    }
    const child = (params as { sessionId?: string } | undefined)?.sessionId;
    if (child && method === 'Target.attachedToTarget') this.#parents.set(child, sessionId);
    this.emit('event', { method, params, sessionId });
    if (child && method === 'Target.detachedFromTarget') this.#forget(child);
  }

  /** Chrome never answers what was in flight on a detached session. Seen in Chrome 156; no test, as it is a race. */
  #forget(detached: string): void {
    this.#parents.delete(detached);
    for (const [id, { answer, sessionId }] of this.#pending) {
      if (sessionId !== detached) continue;
      this.#pending.delete(id);
      answer.reject(new BidiError('unknown error', 'Session with given id not found.'));
    }
    for (const [child, parent] of this.#parents) if (parent === detached) this.#forget(child);
  }
}

/** On Chrome's pipe a zero byte ends each message. */
export function overPipe(toChrome: Writable, fromChrome: Readable, dataFolder: string): CdpConnection {
  const connection = new CdpConnection((text) => toChrome.write(`${text}\0`), dataFolder);
  const close = (): void => connection.close(new BidiError('unknown error', 'Chrome has closed'));
  let unfinished = '';
  fromChrome.setEncoding('utf8').on('data', (chunk: string) => {
    const parts = chunk.split('\0');
    parts[0] = unfinished + parts[0];
    unfinished = parts.pop() ?? '';
    for (const part of parts) connection.receive(part);
  });
  fromChrome.on('close', close).on('error', close);
  toChrome.on('error', close);
  return connection;
}
