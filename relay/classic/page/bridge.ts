/**
 * The page's half of `page-caller.ts`: the spec's "JSON deserialize" and "JSON clone". It also runs in the page's own
 * world, where globals such as `JSON` and `Node` may be anything, so it names few of them.
 */
import {
  ELEMENT,
  FRAME,
  NODE_ERRORS,
  type NodeKey,
  REFERENCE_KEYS,
  SHADOW_ROOT,
  WINDOW,
} from '../references.ts';
import { type Refusal, refuse } from './refusal.ts';

/** Pieces of JSON text. Between them are the nodes and windows, whose ids only BiDi knows. */
type Parts = (string | Node | Window)[];
type Fields = Record<string | symbol, unknown>;

const owns = (value: object, key: string): boolean => Object.hasOwn(value, key);

function isWindow(value: object): value is Window {
  try {
    return 'document' in value && {}.toString.call(value) === '[object Window]';
  } catch {
    // Only a window or a location of another origin refuses the question.
    return (value as Window).closed !== undefined;
  }
}

/** Unlike `instanceof`, this knows the nodes of other frames too. */
function isNode(value: object): value is Node {
  try {
    if (!('nodeType' in value)) return false;
    document.isSameNode(value as Node);
    return true;
  } catch {
    return false;
  }
}

function keyOf(node: Node): NodeKey | undefined {
  // A form's controls hide the properties whose names they have.
  if (node.nodeType === 1 || typeof node.nodeType !== 'number') return ELEMENT;
  return node.nodeType === 11 && 'host' in node ? SHADOW_ROOT : undefined;
}

function requireAttached(node: Node, key: NodeKey): void {
  const { gone, noun } = NODE_ERRORS[key];
  if (!node.isConnected || node.ownerDocument?.defaultView === null)
    refuse(gone, `The ${noun} is no longer in the document. Find it again.`);
}

/** The windows and frames of this tab and of its openers. */
export function reachableWindows(): Window[] {
  const found: Window[] = [];
  const visit = (view: Window | null): void => {
    if (!view || found.includes(view)) return;
    found.push(view);
    for (let index = 0; index < view.length; index++) visit(view[index] ?? null);
    if (view === view.top) visit((view.opener as Window | null)?.top ?? null);
  };
  visit(window.top);
  return found;
}

/** `targets` has the node, or the number of the window, that each reference stands for. */
function revive(value: unknown, targets: IArguments): unknown {
  if (typeof value !== 'object' || !value) return value;
  const fields = value as Fields;
  for (const key of REFERENCE_KEYS) {
    if (!owns(fields, key)) continue;
    const target = targets[(fields[key] as number) + 1];
    if (key === WINDOW || key === FRAME) return reachableWindows()[target];
    const { unknown, noun } = NODE_ERRORS[key];
    if (keyOf(target) !== key) refuse(unknown, `The id is that of a node that is no ${noun}`);
    requireAttached(target, key);
    return target;
  }
  for (const name of Object.keys(fields)) fields[name] = revive(fields[name], targets);
  return value;
}

const escaped = (character: string): string =>
  `\\u${(0x10000 + character.charCodeAt(0)).toString(16).slice(1)}`;

/** Surrogates are escaped because Chrome would replace a lone one. */
const quote = (text: string): string =>
  `"${text.replace(/["\\]/g, '\\$&').replace(/[^ -\ud7ff\ue000-\uffff]/g, escaped)}"`;

function clone(result: unknown): Parts {
  const parts: Parts = ['success'];
  const ancestors: object[] = [];
  let text = '';

  function writeReference(key: string, target: Node | Window): void {
    parts.push(`${text}{"${key}":`, target);
    text = '}';
  }

  function writeMembers(value: Fields): void {
    // This takes in the spec's collections, and those of libraries such as jQuery.
    if (typeof value.length === 'number' && value[Symbol.iterator]) {
      text += '[';
      for (let index = 0; index < value.length; index++) {
        if (index) text += ',';
        write(value[index]);
      }
      text += ']';
    } else if (typeof value.toJSON === 'function') {
      write(value.toJSON());
    } else {
      let separator = '';
      text += '{';
      for (const name in value) {
        text += `${separator}${quote(name)}:`;
        separator = ',';
        write(value[name]);
      }
      text += '}';
    }
  }

  function writeObject(value: object): void {
    if (isWindow(value)) {
      if (value.closed) refuse('stale element reference', 'The result has a window that has closed');
      writeReference(value === value.top ? WINDOW : FRAME, value);
    } else if (isNode(value)) {
      const key =
        keyOf(value) ??
        refuse('javascript error', `The result has a ${value.nodeName} node, which is no element`);
      requireAttached(value, key);
      writeReference(key, value);
    } else {
      if (ancestors.includes(value)) refuse('javascript error', 'The result contains itself');
      ancestors.push(value);
      writeMembers(value as Fields);
      ancestors.pop();
    }
  }

  function write(value: unknown): void {
    // With `===` the minifier would write `== null`, which is true of `document.all`.
    if (Object.is(value, undefined) || value === null || typeof value === 'symbol') text += 'null';
    else if (typeof value === 'string') text += quote(value);
    else if (typeof value === 'number') text += value - value === 0 ? value : 'null';
    else if (typeof value === 'boolean') text += value;
    else if (typeof value === 'bigint')
      refuse('javascript error', 'The result has a BigInt, which JSON cannot hold');
    else writeObject(value as object);
  }

  write(result);
  parts.push(text);
  return parts;
}

function failure(thrown: unknown): Parts {
  try {
    const { webDriverCode, message } = (thrown ?? {}) as Partial<Refusal>;
    if (webDriverCode) return [`${webDriverCode}`, `${message}`];
    const text = `${thrown}`;
    return ['thrown', text === '[object Object]' ? `${message ?? clone(thrown)[1]}` : text];
  } catch {
    return ['thrown', 'The script threw a value that cannot be shown'];
  }
}

async function settle(promise: unknown): Promise<Parts> {
  try {
    return clone(await promise);
  } catch (thrown) {
    return failure(thrown);
  }
}

/** `given` is the list of arguments, followed by the targets of its references. */
export function invoke(fn: (...args: unknown[]) => unknown, given: IArguments): Parts | Promise<Parts> {
  try {
    const result = fn.apply(window, (given.length > 1 ? revive(given[0], given) : given[0]) as unknown[]);
    return typeof (result as Fields | undefined)?.then === 'function' ? settle(result) : clone(result);
  } catch (thrown) {
    return failure(thrown);
  }
}
