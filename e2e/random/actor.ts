/** One client of a random session. It sends what it is told, and notes all that must never happen. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from '../../shared/client/index.ts';
import { checkMessage } from '../harness/conformance.ts';

/** What a bug of ours sounds like, or a refusal of Chrome's that nobody has put into words for a client. */
const INTERNAL =
  /TypeError|ReferenceError|Cannot read prop|is not a function|is not iterable|undefined|Invalid parameters|Cannot a(ttach|ccess)|active page|with given id/;

export class Actor {
  /** What has been sent and not answered. */
  pending = new Map();
  /** The contexts that it may name, also those that have gone. */
  contexts = [];
  /** The ids that commands have returned, by field. */
  ids = {};
  open = true;

  static async connect(world, faults, prompts) {
    const capabilities = { alwaysMatch: { unhandledPromptBehavior: { default: prompts } } };
    const client = await connect({ url: world.relay.url, capabilities: null });
    const actor = new Actor(world, faults, client);
    await client.send('session.new', { capabilities });
    return actor;
  }

  constructor(world, faults, client) {
    this.client = client;
    this.faults = faults;
    const { pairing } = JSON.parse(readFileSync(join(world.relay.home, 'secrets.json'), 'utf8'));
    void client.closed.then(() => (this.open = false));
    client.tap((message, method) => {
      try {
        checkMessage(message, method);
      } catch (error) {
        faults.push(error.message);
      }
      if (JSON.stringify(message).includes(pairing))
        faults.push(`The pairing secret is in ${method ?? message.method}`);
      if (message.type === 'event') this.#hear(message, world);
    });
  }

  /** Resolves with the result, or with `undefined` for an error. */
  send(method, params = {}) {
    const answer = this.client.send(method, params).then(
      (result) => {
        for (const [field, id] of Object.entries(result)) if (typeof id === 'string') this.ids[field] = id;
        return result;
      },
      ({ code, message }) => {
        // Raw CDP passes Chrome's words on.
        if (code === 'unknown error' && INTERNAL.test(message) && !method.startsWith('goog:'))
          this.faults.push(`${method}: ${message}`);
        if (process.env.RANDOM_LOG) console.error(`    ${method}: ${code}: ${message}`);
      },
    );
    this.pending.set(answer, `${method} ${JSON.stringify(params)}`);
    return answer.finally(() => this.pending.delete(answer));
  }

  #hear({ method, params }, world) {
    if (method === 'browsingContext.contextCreated' && !world.kept.includes(params.context))
      this.contexts.push(params.context);
    if (!params.isBlocked) return;
    const request = params.request.request;
    if (method === 'network.beforeRequestSent') void this.send('network.continueRequest', { request });
    if (method === 'network.responseStarted') void this.send('network.continueResponse', { request });
  }
}
