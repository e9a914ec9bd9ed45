/** Reads an `Answer` of `page/bridge.ts`, as BiDi has serialized it. */
import type { Script } from '../../../shared/protocol/index.ts';
import { ClassicError } from '../errors.ts';
import { ELEMENT, type NodeKey, SHADOW_ROOT } from '../references.ts';
import type { Reference } from './arguments.ts';

export interface Answer {
  /** The first character. */
  status: string;
  /** The rest of the first text. */
  text: string;
  parts: Script.RemoteValue[];
}

export interface ReturnedNode extends Reference<NodeKey> {
  /** Its place among the answer's parts. */
  index: number;
}

export function toAnswer(result: Script.RemoteValue): Answer {
  const parts = result.type === 'array' ? (result.value ?? []) : [result];
  const head = parts[0]?.type === 'string' ? parts[0].value : '';
  return { status: head.charAt(0), text: head.slice(1), parts };
}

export const documentGone = (): ClassicError =>
  new ClassicError('stale element reference', 'The result has a node or window whose document has gone');

function referenceTo({ sharedId: id, value }: Script.NodeRemoteValue): Reference<NodeKey> {
  if (value?.nodeType !== 1 && !value?.mode) {
    const message = `The result has a node of type ${value?.nodeType}, which is no element`;
    throw new ClassicError('javascript error', message);
  }
  if (id === undefined) throw documentGone();
  return { key: value.mode ? SHADOW_ROOT : ELEMENT, id };
}

/** The value of an answer that has one, and the nodes in it. */
export function readValue({ text, parts }: Answer): { value: unknown; nodes: ReturnedNode[] } {
  const nodes: ReturnedNode[] = [];
  // A value that occurs again comes with its `internalId` alone.
  const firsts = new Map<string, Script.RemoteValue>();
  const pieces = parts.map((given, index) => {
    if (given.type === 'string') return index ? given.value : text;
    const internalId = 'internalId' in given ? given.internalId : undefined;
    const part = firsts.get(internalId ?? '') ?? given;
    if (internalId) firsts.set(internalId, part);
    if (part.type === 'node') {
      const { key, id } = referenceTo(part);
      nodes.push({ key, id, index });
      return JSON.stringify({ [key]: id });
    }
    if (part.type === 'window') return JSON.stringify(part.value.context);
    if (part.type === 'date') return JSON.stringify(part.value);
    if (part.type === 'array' && part.value?.[0]?.type === 'string')
      return JSON.stringify(part.value[0].value);
    throw new ClassicError('javascript error', 'The result has an object that poses as a node or a window');
  });
  const json = pieces.join('').replace(/[^ -\uffff]/g, (control) => JSON.stringify(control).slice(1, -1));
  return { value: JSON.parse(json), nodes };
}
