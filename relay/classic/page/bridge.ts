/**
 * The page's half of `page-caller.ts`: the spec's "JSON deserialize" and "JSON clone".
 * https://w3c.github.io/webdriver/#executing-script
 *
 * It also runs in the page's own world, where any global and any method may have been replaced. So it is sent as its
 * own text, and uses syntax alone: no built-in, no `for…of` and no spread of a list. What the DOM's getters say there
 * may be untrue, so the relay has a refusal confirmed in the sandbox.
 */
import type { Refusal } from './refusal.ts';

/**
 * Text, or texts with a value between each two: a node, a window or a date, which BiDi describes, or a long string in
 * an array. The first character says what it is:
 * `=` JSON; `~` JSON with a node that seems to have left its document; `!` an error's code, a colon and its message;
 * `>` the index of a target, a colon and its fault; `?` the sandbox lacks something that the relay took it to have.
 */
export type Answer = string | unknown[];

/** How the function gives its result. With `callback or await` it is async only because it uses `await`. */
export type Completion = 'return' | 'callback' | 'callback or await';

export interface Invocation {
  fn: unknown;
  /** Calls `fn` with its arguments. */
  call(fn: unknown, targets: ArrayLike<unknown>, callback?: (value: unknown) => void): unknown;
  /** The node, or the index among `reachableWindows`, that each reference in the arguments stands for. */
  targets: unknown[];
  /** For each target, the `nodeType` that it must have, `window`, or `checked`. */
  kinds: (1 | 11 | 'window' | 'checked')[];
  completion: Completion;
  /** Gets each node of the result, with its index in the answer. */
  remember: ((node: Node, index: number) => void) | null;
}

export interface Bridge {
  invoke(invocation: Invocation): Answer | Promise<Answer>;
  reachableWindows(): Window[];
}

type Fields = Record<string, unknown>;

export function makeBridge(windowKey: string, frameKey: string): Bridge {
  const LONG = 200;
  const plain: Fields = {};

  function refuse(webDriverCode: Refusal['webDriverCode'], message: string): never {
    throw { webDriverCode, message } satisfies Refusal;
  }

  function holds(question: () => unknown): boolean {
    try {
      return !!question();
    } catch {
      // A brand check that fails throws, and so may whatever the page has put in a built-in's place.
      return false;
    }
  }

  /** These properties can be read across origins too. A window whose frame has gone has no `window`. */
  const isWindow = (value: object): value is Window =>
    'window' in value &&
    (value.window === value ||
      (value.window === null && 'postMessage' in value && (value as unknown as Window).closed));

  /** Unlike `instanceof`, this knows the nodes of other frames too. */
  const isNode = (value: object): value is Node =>
    'nodeType' in value &&
    'baseURI' in value &&
    (holds(() => [document.isSameNode(value as Node)]) || !holds(() => document.isSameNode(document)));

  const isDate = (value: object): boolean => 'getUTCMilliseconds' in value;

  const isAttached = (node: Node): boolean =>
    holds(() => node.isConnected && node.ownerDocument?.defaultView !== null);

  /** A form's controls hide the properties whose names they have. */
  const hasType = (node: Node, type: 1 | 11): boolean =>
    holds(() =>
      type === 1
        ? node.nodeType === 1 || typeof node.nodeType !== 'number'
        : node.nodeType === 11 && 'host' in node,
    );

  const isIterable = (value: unknown): boolean =>
    holds(() => {
      // biome-ignore lint/correctness/noEmptyPattern: It asks for the iterator without naming `Symbol`.
      const [] = value as unknown[];
      return true;
    });

  /** This takes in the spec's collections, and those of libraries such as jQuery. */
  function isCollection(value: Fields): boolean {
    if (typeof value === 'function' || typeof value.length !== 'number') return false;
    if (isIterable(value)) return true;
    // Where iterators are ruined, an array is known by its hidden `length`, and a list of the DOM by `item`.
    const own: Fields = { __proto__: null, ...value };
    if ('length' in own) return false;
    if ('item' in value) return true;
    for (const name in value) if (name === 'length') return false;
    return !isIterable([]);
  }

  /** The windows and frames of this tab and of its openers. */
  function reachableWindows(): Window[] {
    const found: Window[] = [];
    const visit = (view: Window | null | undefined): void => {
      if (!view) return;
      for (let index = 0; index < found.length; index++) if (found[index] === view) return;
      found[found.length] = view;
      // A page's own variable may hide `length` and `opener`.
      for (let index = 0; holds(() => view[index]); index++) visit(view[index]);
      if (view === view.top && holds(() => isWindow(view.opener))) visit((view.opener as Window).top);
    };
    visit(window.top);
    return found;
  }

  /** Control characters are left for the relay to escape. */
  function quote(text: string): string {
    let quoted = '"';
    for (let index = 0; index < text.length; index++) {
      const character = text[index];
      quoted += character === '"' || character === '\\' ? `\\${character}` : character;
    }
    return `${quoted}"`;
  }

  function clone(result: unknown, remember?: Invocation['remember']): Answer {
    const parts: unknown[] = [];
    const ancestors: object[] = [];
    let depth = 0;
    let text = '';
    let status = '=';

    function leaveToBidi(value: unknown): void {
      parts[parts.length] = text;
      parts[parts.length] = value;
      text = '';
    }

    function writeJson(value: Fields): void {
      let json: unknown;
      try {
        json = (value.toJSON as () => unknown)();
      } catch (error) {
        // A date's own `toJSON` calls methods that the page may have ruined.
        if (!isDate(value)) throw error;
        leaveToBidi(value);
        return;
      }
      write(json);
    }

    function writeMembers(value: Fields): void {
      if (isCollection(value)) {
        text += '[';
        for (let index = 0; index < (value.length as number); index++) {
          if (index) text += ',';
          write(value[index]);
        }
        text += ']';
      } else if (typeof value.toJSON === 'function' && (value.toJSON !== plain.toJSON || isDate(value))) {
        writeJson(value);
      } else {
        let separator = '';
        let own: Fields | undefined;
        text += '{';
        for (const name in value) {
          // What the page has added to `Object.prototype` is no part of the value.
          if (name in plain) own ??= { __proto__: null, ...value };
          if (own && name in plain && !(name in own)) continue;
          text += `${separator}${quote(name)}:`;
          separator = ',';
          write(value[name]);
        }
        text += '}';
      }
    }

    function writeObject(value: object): void {
      if (isWindow(value)) {
        if (value.closed === true)
          refuse('stale element reference', 'The result has a window that has closed');
        text += `{"${value === value.top ? windowKey : frameKey}":`;
        leaveToBidi(value);
        text += '}';
      } else if (isNode(value)) {
        if (!isAttached(value)) status = '~';
        leaveToBidi(value);
        remember?.(value, parts.length - 1);
      } else {
        for (let index = 0; index < depth; index++) {
          if (ancestors[index] === value) refuse('javascript error', 'The result contains itself');
        }
        ancestors[depth++] = value;
        writeMembers(value as Fields);
        depth--;
      }
    }

    function write(value: unknown): void {
      if (typeof value === 'string') {
        if (value.length < LONG) text += quote(value);
        else leaveToBidi([value]);
      } else if (typeof value === 'number') text += value - value === 0 ? value : 'null';
      else if (typeof value === 'boolean') text += value;
      else if (typeof value === 'bigint')
        refuse('javascript error', 'The result has a BigInt, which JSON cannot hold');
      // `document.all` passes for undefined in every other test.
      else if (typeof value === 'symbol' || (value ?? null) === null) text += 'null';
      else writeObject(value as object);
    }

    write(result);
    if (!parts.length) return status + text;
    parts[parts.length] = text;
    parts[0] = status + parts[0];
    return parts;
  }

  function failure(thrown: unknown): Answer {
    let text = 'The script threw a value that cannot be shown';
    let code = '';
    holds(() => {
      const { webDriverCode, name, message } = (thrown ?? {}) as Partial<Refusal & Error>;
      code = `${webDriverCode ?? ''}`;
      if (typeof message === 'string') text = name && !code ? `${name}: ${message}` : message;
      else if (typeof thrown !== 'object' || !thrown) text = `${thrown}`;
      else if (!holds(() => `${thrown}` !== '[object Object]')) {
        const json = clone(thrown);
        if (typeof json === 'string') text = '';
        for (let index = 1; typeof json === 'string' && index < json.length; index++) text += json[index];
      } else text = `${thrown}`;
    });
    return `!${code}:${text}`;
  }

  const isThenable = (value: unknown): boolean => typeof (value as Fields | undefined)?.then === 'function';

  /** The steps of Execute Async Script. */
  function withCallback({ fn, call, targets, completion }: Invocation): object {
    return {
      // biome-ignore lint/suspicious/noThenProperty: Unlike `new Promise`, this works where the page has replaced Promise.
      async then(resolve: (value: unknown) => void, reject: (reason: unknown) => void): Promise<void> {
        try {
          const result = call(fn, targets, resolve);
          if (!isThenable(result)) return;
          const value = await result;
          if (completion === 'callback' || value !== void 0) resolve(value);
        } catch (error) {
          reject(error);
        }
      },
    };
  }

  async function settle(promise: unknown, { remember }: Invocation): Promise<Answer> {
    try {
      return clone(await promise, remember);
    } catch (thrown) {
      return failure(thrown);
    }
  }

  function invoke(invocation: Invocation): Answer | Promise<Answer> {
    const { fn, call, targets, kinds, completion, remember } = invocation;
    try {
      for (let index = 0; index < kinds.length; index++) {
        const kind = kinds[index];
        const target = targets[index];
        if (target === void 0) return '?';
        if (kind === 'window') targets[index] = reachableWindows()[target as number];
        if (typeof kind !== 'number') continue;
        if (!hasType(target as Node, kind)) return `>${index}:unknown`;
        if (!isAttached(target as Node)) return `>${index}:gone`;
      }
      const result = completion === 'return' ? call(fn, targets) : withCallback(invocation);
      return isThenable(result) ? settle(result, invocation) : clone(result, remember);
    } catch (thrown) {
      return failure(thrown);
    }
  }

  return { invoke, reachableWindows };
}
