/** Calls into pages, with WebDriver's JSON in both directions. Its other half is `page/bridge.ts`. */
import type { Script } from '../../../shared/protocol/index.ts';
import type { Session } from '../../sessions/session.ts';
import { ClassicError, isBidiError, isClassicCode } from '../errors.ts';
import { type Completion, type Invocation, makeBridge } from '../page/bridge.ts';
import {
  ELEMENT,
  FRAME,
  NODE_ERRORS,
  type NodeKey,
  type ReferenceKey,
  SHADOW_ROOT,
  type ShadowRootReference,
  WINDOW,
} from '../references.ts';
import { type Answer, documentGone, readValue, toAnswer } from './answer.ts';
import { isNode, type Reference, toSource } from './arguments.ts';
import { type Module, SANDBOX, type SandboxContents, Sandboxes } from './sandboxes.ts';
import { SeenNodes } from './seen-nodes.ts';

const BRIDGE: Module = { name: 'bridge', source: `(${makeBridge})('${WINDOW}','${FRAME}')` };
/** The bridge has checked its arguments by the time this runs. */
const CHECK: PageFunction<[unknown]> = { source: '()=>{}' };

export interface PageFunction<Args extends unknown[] = unknown[], Result = unknown> {
  /** An expression whose value is the function. With a `module`, its name there. */
  source: string;
  module?: Module;
  /** It needs to see what the page's scripts see, and what it throws is their error. It has no module. */
  mainWorld?: boolean;
  userActivation?: boolean;
  completion?: Completion;
  /** Never set: it carries the types. */
  signature?: (...args: Args) => Result;
}

/** The text of a function did not compile. */
export class NotCompiled extends ClassicError {}

/** A call whose arguments have been read. */
interface Call {
  context: string;
  fn: PageFunction<never>;
  /** The arguments as source, with `t[0]`, `t[1]`… for the references. */
  args: string[];
  references: Reference[];
  /** Its place among the session's calls. */
  number: number;
  windows: Partial<Record<ReferenceKey, string>>[];
  /** The sandbox has found the nodes among the references to be in order. */
  checked?: boolean;
}

function nodeError({ key, id }: Reference<NodeKey>, fault: 'gone' | 'unknown'): ClassicError {
  const { noun, [fault]: code } = NODE_ERRORS[key];
  const message =
    fault === 'gone'
      ? `The ${noun} ${id} is no longer in the document. Find it again.`
      : `The id ${id} is that of a node that is no ${noun}`;
  return new ClassicError(code, message);
}

const toJson = (references: Reference[]): unknown => references.map(({ key, id }) => ({ [key]: id }));

/** The function for BiDi to call, and the nodes that it has to look up. `sandbox` is missing in the page's own world. */
function compose(
  { fn, args, references, number, windows, checked }: Call,
  sandbox: SandboxContents | undefined,
): { functionDeclaration: string; arguments: Script.LocalValue[] } {
  const shared: Script.LocalValue[] = [];
  const targets = references.map((each) =>
    isNode(each)
      ? (sandbox?.recall(each.id) ?? `arguments[${shared.push({ sharedId: each.id }) - 1}]`)
      : indexOfWindow(windows, each),
  );
  const kinds: Invocation['kinds'] = references.map((each) =>
    isNode(each) ? (checked ? 'checked' : each.key === ELEMENT ? 1 : 11) : 'window',
  );
  const { module, completion = 'return' } = fn;
  const all = completion === 'return' ? args : [...args, 'callback'];
  const common = `call:(f,t,callback)=>f(${all}),targets:[${targets}],kinds:${JSON.stringify(kinds)},completion:'${completion}'`;
  const source = module ? `s.modules.${module.name}.${fn.source}` : fn.source;
  const body = sandbox
    ? `${sandbox.prelude(module ? [BRIDGE, module] : [BRIDGE])}
       return s.modules.bridge.invoke({${common},remember:s.remember(${number}),fn:${source}})`
    : `return ${BRIDGE.source}.invoke({${common},remember:null,fn:${source}})`;
  return { functionDeclaration: `function(){${body}}`, arguments: shared };
}

export class PageCaller {
  readonly #session: Session;
  readonly #seen = new SeenNodes();
  readonly #sandboxes: Sandboxes;
  #calls = 0;

  constructor(session: Session) {
    this.#session = session;
    this.#sandboxes = new Sandboxes(session);
  }

  async call<Args extends unknown[], Result>(
    context: string,
    fn: PageFunction<Args, Result>,
    ...args: Args
  ): Promise<Result> {
    const call = await this.#prepare(context, fn, args);
    const answer = await this.#invoke(call);
    const { value, nodes } = readValue(answer);
    for (const { id } of nodes) this.#seen.add(context, id);
    if (!fn.mainWorld) this.#sandboxes.of(context).remember(call.number, nodes);
    if (answer.status === '~') await this.call(context, CHECK, toJson(nodes));
    return value as Result;
  }

  /** The shadow root of the element that `fn` returns. BiDi reports even a closed one, which no script can reach. */
  async shadowRootOf<Args extends unknown[]>(
    context: string,
    fn: PageFunction<Args>,
    ...args: Args
  ): Promise<ShadowRootReference | undefined> {
    const { parts } = await this.#invoke(await this.#prepare(context, fn, args));
    const id = parts.find((part) => part.type === 'node')?.value?.shadowRoot?.sharedId;
    if (id) this.#seen.add(context, id);
    return id ? { [SHADOW_ROOT]: id } : undefined;
  }

  async #prepare(context: string, fn: PageFunction<never>, values: unknown[]): Promise<Call> {
    const references: Reference[] = [];
    const args = values.map((value) => toSource(value, references));
    for (const each of references) if (isNode(each)) this.#seen.requireKnown(context, each.key, each.id);
    // BiDi cannot pass a window to a script, so the script finds it, by its place in this list.
    const list: PageFunction<[], Call['windows']> = {
      source: `${BRIDGE.source}.reachableWindows`,
      mainWorld: fn.mainWorld,
    };
    const windows = references.every(isNode) ? [] : await this.call(context, list);
    return { context, fn, args, references, windows, number: ++this.#calls };
  }

  /** Gives an answer that has a value, or throws. */
  async #invoke(call: Call): Promise<Answer> {
    const { context, fn, references } = call;
    let answer = await this.#send(call, fn.mainWorld ? undefined : this.#sandboxes.of(context));
    if (answer.status === '?') {
      this.#sandboxes.forget(context);
      answer = await this.#send(call, this.#sandboxes.of(context));
    }
    if (answer.status === '>' && fn.mainWorld) {
      await this.call(context, CHECK, toJson(references.filter(isNode)));
      answer = await this.#send({ ...call, checked: true }, undefined);
    }
    if (answer.status === '=' || answer.status === '~') return answer;
    const [, head = '', rest = ''] = /^(.*?):(.*)$/s.exec(answer.text) ?? [];
    if (answer.status === '>')
      throw nodeError(references[Number(head)] as Reference<NodeKey>, rest === 'gone' ? rest : 'unknown');
    throw new ClassicError(isClassicCode(head) ? head : faultOf(fn), rest);
  }

  async #send(call: Call, sandbox: SandboxContents | undefined): Promise<Answer> {
    const { context, fn, references } = call;
    const outcome = await this.#session
      .send('script.callFunction', {
        ...compose(call, sandbox),
        target: sandbox ? { context, sandbox: SANDBOX } : { context },
        awaitPromise: true,
        userActivation: fn.userActivation,
      })
      .catch(async (error: unknown) => {
        throw isBidiError(error, 'no such node') ? await this.#whichHasGone(context, references) : error;
      });
    // The bridge catches all that is thrown while it runs.
    if (outcome.type === 'exception') throw new NotCompiled(faultOf(fn), outcome.exceptionDetails.text);
    return toAnswer(outcome.result);
  }

  /** Throws the error of any node but the last, and otherwise gives that one's. */
  async #whichHasGone(context: string, references: Reference[]): Promise<ClassicError> {
    const nodes = references.filter(isNode);
    for (const node of nodes.slice(0, -1)) await this.call(context, CHECK, toJson([node]));
    const last = nodes.at(-1);
    return last ? nodeError(last, 'gone') : documentGone();
  }
}

const faultOf = ({ mainWorld }: PageFunction<never>): 'javascript error' | 'unknown error' =>
  mainWorld ? 'javascript error' : 'unknown error';

function indexOfWindow(windows: Call['windows'], { key, id }: Reference): number {
  const index = windows.findIndex((window) => window[key] === id);
  if (index >= 0) return index;
  const noun = key === FRAME ? 'frame' : 'window';
  throw new ClassicError(
    `no such ${noun}`,
    `No ${noun} with the handle ${JSON.stringify(id)} is in the current window or among its openers`,
  );
}
