/** Calls into pages, with WebDriver's JSON in both directions. Its other half is `page/bridge.ts`. */
import type { Script } from '../../shared/protocol/index.ts';
import type { Session } from '../sessions/session.ts';
import { isNode, type Reference, toLocalValue } from './arguments.ts';
import { ClassicError, isBidiError, isClassicCode, unlessCode } from './errors.ts';
import bridge from './page/bridge.ts?page';
import {
  FRAME,
  NODE_ERRORS,
  type ReferenceKey,
  SHADOW_ROOT,
  type ShadowRootReference,
} from './references.ts';
import { SeenNodes } from './seen-nodes.ts';

/** Pristine built-ins, and out of the page's sight. */
const SANDBOX = 'tabwire:classic';

export interface PageFunction<Args extends unknown[] = unknown[], Result = unknown> {
  /** An expression whose value is the function. */
  source: string;
  /** It needs to see what the page's scripts see, and what it throws is their error. */
  mainWorld?: boolean;
  userActivation?: boolean;
  /** Never set: it carries the types. */
  signature?: (...args: Args) => Result;
}

/** The text of a function did not compile. */
export class NotCompiled extends ClassicError {}

type Part = Script.RemoteValue;

const textOf = (part: Part | undefined): string => (part?.type === 'string' ? part.value : '');

export class PageCaller {
  readonly #session: Session;
  readonly #seen = new SeenNodes();

  constructor(session: Session) {
    this.#session = session;
  }

  async call<Args extends unknown[], Result>(
    context: string,
    fn: PageFunction<Args, Result>,
    ...args: Args
  ): Promise<Result> {
    const parts = await this.#invoke(context, fn, args);
    // A value that occurs again comes with its `internalId` alone.
    const ids = new Map<string | undefined, string>();
    const json = parts.map((part) => {
      if (part.type === 'string') return part.value;
      if (part.type !== 'node' && part.type !== 'window') throw this.#noId();
      const id =
        (part.type === 'node' ? part.sharedId : part.value?.context) ?? ids.get(part.internalId ?? '');
      if (id === undefined) throw this.#noId();
      ids.set(part.internalId, id);
      if (part.type === 'node') this.#seen.add(context, id);
      return JSON.stringify(id);
    });
    return JSON.parse(json.join(''));
  }

  /** The shadow root of the element that `fn` returns. BiDi reports even a closed one, which no script can reach. */
  async shadowRootOf<Args extends unknown[]>(
    context: string,
    fn: PageFunction<Args>,
    ...args: Args
  ): Promise<ShadowRootReference | undefined> {
    const host = (await this.#invoke(context, fn, args)).find((part) => part.type === 'node');
    const id = host?.value?.shadowRoot?.sharedId;
    if (id) this.#seen.add(context, id);
    return id ? { [SHADOW_ROOT]: id } : undefined;
  }

  #noId(): ClassicError {
    return new ClassicError(
      'stale element reference',
      'The result has a node or window whose document has gone',
    );
  }

  async #invoke(context: string, fn: PageFunction<never>, args: unknown[]): Promise<Part[]> {
    const references: Reference[] = [];
    const values = toLocalValue(args, references);
    for (const each of references) if (isNode(each)) this.#seen.requireKnown(context, each.key, each.id);
    const windows = references.every(isNode) ? [] : await this.#reachableWindows(context);
    const targets = references.map(
      (each): Script.LocalValue =>
        isNode(each) ? { sharedId: each.id } : { type: 'number', value: indexOfWindow(windows, each) },
    );
    const outcome = await this.#session
      .send('script.callFunction', {
        functionDeclaration: `function(){return ${bridge}.invoke(${fn.source},arguments)}`,
        arguments: [values, ...targets],
        target: fn.mainWorld ? { context } : { context, sandbox: SANDBOX },
        awaitPromise: true,
        userActivation: fn.userActivation,
      })
      .catch(async (error: unknown) => {
        throw isBidiError(error, 'no such node') ? await this.#whichHasGone(context, references) : error;
      });
    const fault = fn.mainWorld ? 'javascript error' : 'unknown error';
    // The bridge catches all that is thrown while it runs.
    if (outcome.type === 'exception') throw new NotCompiled(fault, outcome.exceptionDetails.text);
    const [status, ...parts] = (outcome.result.type === 'array' && outcome.result.value) || [];
    const code = textOf(status);
    if (code === 'success') return parts;
    throw new ClassicError(isClassicCode(code) ? code : fault, textOf(parts[0]));
  }

  async #whichHasGone(context: string, references: Reference[]): Promise<ClassicError> {
    const nodes = references.filter(isNode);
    const goneError = ({ key, id }: (typeof nodes)[number]): ClassicError => {
      const { gone, noun } = NODE_ERRORS[key];
      return new ClassicError(gone, `The ${noun} ${id} is no longer in the document. Find it again.`);
    };
    for (const node of nodes.slice(0, -1)) {
      const exists = await this.#session
        .send('script.callFunction', {
          functionDeclaration: '()=>{}',
          arguments: [{ sharedId: node.id }],
          target: { context, sandbox: SANDBOX },
          awaitPromise: false,
        })
        .catch(unlessCode('no such node'));
      if (!exists) return goneError(node);
    }
    const last = nodes.at(-1);
    return last ? goneError(last) : this.#noId();
  }

  /** BiDi cannot pass a window to a script, so the script finds it, by its place in this list. */
  #reachableWindows(context: string): Promise<Partial<Record<ReferenceKey, string>>[]> {
    return this.call(context, { source: `${bridge}.reachableWindows` });
  }
}

function indexOfWindow(windows: Partial<Record<ReferenceKey, string>>[], { key, id }: Reference): number {
  const index = windows.findIndex((window) => window[key] === id);
  if (index >= 0) return index;
  const noun = key === FRAME ? 'frame' : 'window';
  throw new ClassicError(
    `no such ${noun}`,
    `No ${noun} with the handle ${JSON.stringify(id)} is in the current window or among its openers`,
  );
}
