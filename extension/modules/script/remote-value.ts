/**
 * From Chrome's deep serialization, and from the packer's JSON, to the spec's remote values.
 * https://w3c.github.io/webdriver-bidi/#type-script-RemoteValue
 */
import type { Protocol } from 'devtools-protocol';
import type { Script } from '../../../shared/protocol/index.ts';
import { sharedIdOf } from '../../browser/frames/nodes.ts';
import type { Realm } from '../../browser/frames/realm.ts';
import type { Packed } from '../../page/script/packer.ts';
import type { Depth } from './depth.ts';

export type Deep = Protocol.Runtime.DeepSerializedValue;

interface DeepNode extends Omit<Script.NodeProperties, 'children' | 'shadowRoot'> {
  backendNodeId: number;
  loaderId?: string;
  children?: Deep[];
  shadowRoot?: Deep | null;
}

/**
 * The fields that are passed on as they are. Chrome has others of its own, such as an iframe's `frameId`.
 * Seen in Chrome 156; test: e2e/script/serialization.test.ts, "a node has only the spec's fields".
 */
const NODE_FIELDS = [
  'nodeType',
  'childNodeCount',
  'attributes',
  'localName',
  'mode',
  'namespaceURI',
  'nodeValue',
] as const satisfies (keyof Script.NodeProperties)[];

interface Remote {
  type: string;
  value?: unknown;
  sharedId?: string;
  internalId?: string;
}

/** Converts the parts of one serialization, and notes what was wrong with them. */
export class DeepReader {
  /** What was cut short of the depth that the client asked for. */
  cut: 'objects' | 'dom' | undefined;
  /** Whether some string may have lost a lone surrogate. */
  lossy = false;
  readonly #realm: Realm;
  readonly #depth: Depth;
  readonly #firsts = new Map<number, Remote>();

  constructor(realm: Realm, depth: Depth) {
    this.#realm = realm;
    this.#depth = depth;
  }

  read(deep: Deep): Script.RemoteValue {
    return this.#read(deep, 0) as Script.RemoteValue;
  }

  /** `level` is the depth among nodes for a node's child, and otherwise among objects. */
  #read(deep: Deep, level: number, inNode = false): Remote {
    const { value, weakLocalObjectReference: reference } = deep;
    const type: string = deep.type;
    const remote: Remote = { type: type === 'platformobject' ? 'object' : type };
    const first = reference === undefined ? undefined : this.#firsts.get(reference);
    if (first && value === undefined) {
      // Chrome leaves out all but the reference, but the spec leaves out only the contents.
      // Seen in Chrome 156; test: e2e/script/serialization.test.ts, "a repeated object has an internal id".
      if (type === 'date' || type === 'regexp' || type === 'window') remote.value = first.value;
      if (first.sharedId) remote.sharedId = first.sharedId;
      remote.internalId = first.internalId;
      return remote;
    }
    if (reference !== undefined) {
      remote.internalId = first?.internalId ?? crypto.randomUUID();
      this.#firsts.set(reference, remote);
    }
    switch (type) {
      case 'array':
      case 'set':
      case 'nodelist':
      case 'htmlcollection':
      case 'object':
      case 'map':
        if (value !== undefined) remote.value = this.#contents(value, level + 1);
        else if (this.#depth.cutsObjects && level >= this.#depth.objects) this.cut ??= 'objects';
        break;
      case 'node':
        if (value !== undefined) this.#node(remote, value, inNode ? level : 0);
        break;
      case 'window':
        remote.value = { context: this.#realm.target.tab.browser.contextIdOf(value?.context ?? '') };
        break;
      case 'regexp':
        this.#text(value.pattern);
        remote.value = { pattern: value.pattern, flags: value.flags ?? '' };
        break;
      case 'string':
        remote.value = this.#text(value);
        break;
      case 'number':
      case 'boolean':
      case 'bigint':
      case 'date':
        remote.value = value;
    }
    return remote;
  }

  #text(text: string): string {
    this.lossy ||= text.includes('\ufffd');
    return text;
  }

  #contents(items: (Deep | [Deep | string, Deep])[], level: number): unknown[] {
    return items.map((item) => {
      if (!Array.isArray(item)) return this.#read(item, level);
      const [key, value] = item;
      return [typeof key === 'string' ? this.#text(key) : this.#read(key, level), this.#read(value, level)];
    });
  }

  #node(remote: Remote, node: DeepNode, level: number): void {
    const { backendNodeId, loaderId, children, shadowRoot } = node;
    const value: Record<string, unknown> = {};
    for (const field of NODE_FIELDS) if (node[field] !== undefined) value[field] = node[field];
    // A node of a document without a frame, such as a template's contents, has no shared id.
    if (loaderId) remote.sharedId = sharedIdOf(loaderId, backendNodeId);
    if (node.nodeValue) this.#text(node.nodeValue);
    for (const name in node.attributes) this.#text(node.attributes[name] ?? '');
    if (children) value.children = children.map((child) => this.#read(child, level + 1, true));
    else if (this.#depth.cutsDom && level >= this.#depth.dom && this.#opens(node)) {
      if (node.childNodeCount) this.cut = 'dom';
      else value.children = [];
    }
    if (shadowRoot !== undefined) value.shadowRoot = shadowRoot && this.#read(shadowRoot, level, true);
    remote.value = value;
  }

  /** Whether the node's children are wanted, depth aside. */
  #opens({ mode }: DeepNode): boolean {
    const { includeShadowTree } = this.#depth.options;
    return !mode || includeShadowTree === 'all' || includeShadowTree === mode;
  }
}

export function unpack(root: Packed, leaves: Script.RemoteValue[]): Script.RemoteValue {
  const containers: Remote[] = [];
  function read(packed: Packed): Remote {
    if (packed === null) return { type: 'null' };
    if (typeof packed !== 'object') return { type: typeof packed, value: packed };
    switch (packed[0]) {
      case 'u':
        return { type: 'undefined' };
      case 'n':
        return { type: 'number', value: packed[1] };
      case 'b':
        return { type: 'bigint', value: packed[1] };
      case 'l':
        return leaves[packed[1]] as Remote;
      case 'r': {
        const first = containers[packed[1]] as Remote;
        first.internalId ??= crypto.randomUUID();
        return { type: first.type, internalId: first.internalId };
      }
    }
    const tag = packed[0];
    const remote: Remote = { type: tag === 'a' || tag === 'A' ? 'array' : 'object' };
    containers.push(remote);
    if (tag === 'A' || tag === 'O') return remote;
    const parts = packed as Packed[];
    const contents: unknown[] = [];
    for (let i = 1; i < parts.length; i++) {
      contents.push(tag === 'a' ? read(parts[i] as Packed) : [parts[i], read(parts[++i] as Packed)]);
    }
    remote.value = contents;
    return remote;
  }
  return read(root) as Script.RemoteValue;
}

const TYPES = new Set(
  'array map set weakmap weakset generator error proxy promise typedarray arraybuffer node'.split(' '),
);

/** A primitive in full. For an object, its type alone, which is all that is left to tell once its realm has gone. */
export function shallowValue(object: Protocol.Runtime.RemoteObject): Script.RemoteValue {
  const { type, subtype = '', value, unserializableValue } = object;
  if (type === 'bigint') return { type, value: (unserializableValue ?? '').slice(0, -1) };
  if (type === 'number') return { type, value: unserializableValue ?? value };
  if (type === 'string' || type === 'boolean') return { type, value };
  if (type !== 'object') return { type };
  return { type: subtype === 'null' || TYPES.has(subtype) ? subtype : 'object' } as Script.RemoteValue;
}
