import type { Protocol } from 'devtools-protocol';
import { BidiError } from '../../../shared/errors.ts';
import { MAX_MESSAGE_BYTES } from '../../../shared/limits.ts';
import type { Script } from '../../../shared/protocol/index.ts';
import { PageObject, releaseAnswer, releaseObject } from '../../browser/frames/page-call.ts';
import type { Realm } from '../../browser/frames/realm.ts';
import type { Refusal } from '../../page/script/injected.ts';
import { Depth, MAX_OBJECT_DEPTH } from './depth.ts';
import { ensureInjected, INJECTED, wireArguments } from './injected.ts';
import { type Deep, DeepReader, unpack } from './remote-value.ts';
import { decodeSurrogates, mendSurrogates } from './surrogates.ts';

type RemoteObject = Protocol.Runtime.RemoteObject;

const REFUSALS: Record<Refusal, () => BidiError> = {
  'not callable': () =>
    new BidiError('invalid argument', 'functionDeclaration does not evaluate to a function'),
  'too large': () =>
    new BidiError(
      'unknown error',
      `The value is larger than a message may be (${MAX_MESSAGE_BYTES / 2 ** 20} MiB). Return it in parts.`,
    ),
};

function tooDeep(cut: 'objects' | 'dom', depth: Depth): BidiError {
  const [what, option] =
    cut === 'dom' ? [`${depth.dom} nodes`, 'maxDomDepth'] : [`${MAX_OBJECT_DEPTH} objects`, 'maxObjectDepth'];
  return new BidiError(
    'unknown error',
    `The value is nested too deep for Chrome to send (about ${what}). Set serializationOptions.${option}.`,
  );
}

/** The value of a `WireValue`'s text. A leaf is known by its index in the box. */
export function readText(text: string, leaves: Script.RemoteValue[] = []): Script.RemoteValue {
  if (text[0] === '#') return unpack(JSON.parse(text.slice(1)), leaves);
  if (text[0] === '!') throw REFUSALS[text.slice(1) as Refusal]();
  return { type: 'string', value: text[0] === '~' ? decodeSurrogates(text.slice(1)) : text.slice(1) };
}

/** The parts of an answer that Chrome serialized with `depth.cdp(boxed)`: a box's items, or else the one value. */
async function readParts(
  realm: Realm,
  { deepSerializedValue, objectId }: RemoteObject,
  depth: Depth,
  boxed: boolean,
): Promise<Script.RemoteValue[]> {
  const deep = deepSerializedValue as Deep;
  const reader = new DeepReader(realm, depth);
  // The injected script's text has its surrogates escaped or encoded.
  const parts = boxed
    ? (deep.value as Deep[]).map((item, index) => (index ? reader.read(item) : (item as Script.RemoteValue)))
    : [reader.read(deep)];
  if (!objectId) return parts;
  const object = new PageObject(realm, objectId);
  if (reader.cut) {
    const deeper = reader.cut === 'objects' ? depth.forDeeperObjects() : undefined;
    if (!deeper) throw tooDeep(reader.cut, depth);
    const again = await call(object, 'value => value', deeper.cdp(boxed));
    releaseObject(realm, again.objectId);
    return readParts(realm, { ...again, objectId }, deeper, boxed);
  }
  if (reader.lossy) {
    const whole = boxed ? { type: 'array', value: parts.with(0, { type: 'null' }) } : parts[0];
    await mendSurrogates(whole as Script.RemoteValue, object);
  }
  return parts;
}

/** Reads a value that Chrome serialized with `depth.cdp(false)`. The caller releases `result`. */
export async function readDeep(
  realm: Realm,
  result: RemoteObject,
  depth: Depth,
): Promise<Script.RemoteValue> {
  return (await readParts(realm, result, depth, false))[0] as Script.RemoteValue;
}

/** Reads a `WireValue` that Chrome serialized with `depth.cdp(!owned)`. The caller releases `result`. */
export async function readWireValue(
  realm: Realm,
  result: RemoteObject,
  depth: Depth,
  owned: boolean,
): Promise<Script.RemoteValue> {
  if (result.type === 'string') {
    const text: string = result.value;
    return text[0] === '@' ? takeBox(realm, Number(text.slice(1)), depth) : readText(text);
  }
  if (owned || !result.objectId) return readDeep(realm, result, depth);
  const parts = await readParts(realm, result, depth, true);
  const [head] = parts;
  return head?.type === 'string' ? readText(head.value, parts) : (parts[1] as Script.RemoteValue);
}

async function takeBox(realm: Realm, ticket: number, depth: Depth): Promise<Script.RemoteValue> {
  const { result } = await realm.send('Runtime.evaluate', {
    expression: `${INJECTED}.take(${ticket})`,
    uniqueContextId: realm.id,
    serializationOptions: depth.cdp(true),
  });
  try {
    return await readWireValue(realm, result, depth, false);
  } finally {
    releaseObject(realm, result.objectId);
  }
}

async function call(
  { realm, objectId }: PageObject,
  functionDeclaration: string,
  serializationOptions: Protocol.Runtime.SerializationOptions,
): Promise<RemoteObject> {
  const answer = await realm.send('Runtime.callFunctionOn', {
    functionDeclaration,
    uniqueContextId: realm.id,
    arguments: [{ objectId }],
    serializationOptions,
  });
  if (!answer.exceptionDetails) return answer.result;
  releaseAnswer(realm, answer);
  throw new BidiError('unknown error', `The value could not be serialized: ${answer.result.description}`);
}

/** An object of a page as a remote value, without a handle. */
export async function serializeObject(
  object: PageObject,
  options?: Script.SerializationOptions,
): Promise<Script.RemoteValue> {
  const { realm } = object;
  const depth = new Depth(options);
  ensureInjected(realm);
  const pack = `value => ${INJECTED}.toWire(value,${wireArguments(options, 'none')})`;
  const result = await call(object, pack, depth.cdp(true));
  try {
    return await readWireValue(realm, result, depth, false);
  } finally {
    releaseObject(realm, result.objectId);
  }
}
