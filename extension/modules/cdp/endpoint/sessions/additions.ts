import { CdpError } from '../../../../cdp/errors.ts';
import { harmless } from '../../../../log.ts';
import { type Command, type Params, required } from '../params.ts';

type Send = (command: Command) => Promise<object>;

const ADD_SCRIPT = 'Page.addScriptToEvaluateOnNewDocument';
const REMOVE_SCRIPT = 'Page.removeScriptToEvaluateOnNewDocument';

const lostAgain = harmless('A page that is detached again gets its scripts at the next attach');

/** A session's scripts and bindings. They outlive an attachment, so scripts have identifiers of ours. */
export class Additions {
  readonly #send: Send;
  readonly #scripts = new Map<string, { params: Params; added: Promise<object> }>();
  readonly #bindings = new Map<unknown, Params[]>();
  #lastId = 0;

  constructor(send: Send) {
    this.#send = send;
  }

  hasBinding(name: unknown): boolean {
    return this.#bindings.has(name);
  }

  /** `undefined` for a command that is about something else. */
  answer(command: Command): Promise<object> | undefined {
    const { method, params } = command;
    if (method === ADD_SCRIPT) return this.#addScript(params);
    if (method === REMOVE_SCRIPT) return this.#removeScript(required(params, 'identifier', 'string'));
    if (method === 'Runtime.addBinding')
      this.#bindings.set(params.name, [...(this.#bindings.get(params.name) ?? []), params]);
    if (method === 'Runtime.removeBinding') this.#bindings.delete(params.name);
    return undefined;
  }

  /** For a new attachment. */
  addAgain(): void {
    for (const params of [...this.#bindings.values()].flat()) {
      // Those of one context went with it.
      if (params.executionContextId === undefined)
        this.#send({ method: 'Runtime.addBinding', params }).catch(lostAgain);
    }
    for (const script of this.#scripts.values()) {
      script.added = this.#send({ method: ADD_SCRIPT, params: { ...script.params, runImmediately: false } });
      script.added.catch(lostAgain);
    }
  }

  /** For a document that began without them. Clients count on the worlds that their scripts make. */
  runLate(): void {
    for (const { params } of this.#scripts.values()) {
      this.#send({ method: ADD_SCRIPT, params: { ...params, runImmediately: true } })
        .then((added) => this.#send({ method: REMOVE_SCRIPT, params: { ...added } }))
        .catch(lostAgain);
    }
  }

  async #addScript(params: Params): Promise<object> {
    const identifier = String(++this.#lastId);
    const added = this.#send({ method: ADD_SCRIPT, params });
    this.#scripts.set(identifier, { params, added });
    await added.catch((error: unknown) => {
      this.#scripts.delete(identifier);
      throw error;
    });
    return { identifier };
  }

  async #removeScript(identifier: string): Promise<object> {
    const script = this.#scripts.get(identifier);
    if (!script) throw new CdpError('Script not found');
    this.#scripts.delete(identifier);
    return this.#send({ method: REMOVE_SCRIPT, params: { ...(await script.added) } });
  }
}
