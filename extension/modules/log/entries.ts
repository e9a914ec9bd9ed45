import type { Protocol } from 'devtools-protocol';
import type { Log, Script } from '../../../shared/protocol/index.ts';
import { PageObject } from '../../browser/frames/page-call.ts';
import type { Realm } from '../../browser/frames/realm.ts';
import { log } from '../../log.ts';
import { MAX_OBJECT_DEPTH } from '../script/depth.ts';
import { exceptionText, stackTraceOf } from '../script/exceptions.ts';
import { sourceOf } from '../script/realm-info.ts';
import { shallowValue } from '../script/remote-value.ts';
import { serializeObject } from '../script/serialize.ts';
import { formatText } from './format.ts';

type RemoteObject = Protocol.Runtime.RemoteObject;

/** Where CDP's name for a console method is not the method's own. */
const METHODS: Record<string, string> = {
  warning: 'warn',
  startGroup: 'group',
  startGroupCollapsed: 'groupCollapsed',
  endGroup: 'groupEnd',
};

const LEVELS: Record<string, Log.Level> = {
  error: 'error',
  assert: 'error',
  debug: 'debug',
  trace: 'debug',
  warn: 'warn',
};

function previewed({ type, subtype, value = '' }: Protocol.Runtime.PropertyPreview): Script.RemoteValue {
  if (type === 'number') {
    return shallowValue(
      /^-0$|N|I/.test(value) ? { type, unserializableValue: value } : { type, value: +value },
    );
  }
  if (type === 'boolean') return { type, value: value === 'true' };
  return shallowValue({
    type: type === 'accessor' ? 'undefined' : type,
    subtype,
    value,
    unserializableValue: value,
  });
}

/** What can be told of an object without asking the page: Chrome's preview has the top level of a small one. */
export function fromPreview(object: RemoteObject): Script.RemoteValue {
  const shallow = shallowValue(object);
  const { preview } = object;
  // A long string is cut to 100 characters.
  const whole = preview?.properties.every(
    ({ type, value = '' }) => type !== 'accessor' && value.length < 100,
  );
  if (!preview || preview.overflow || !whole) return shallow;
  const { properties } = preview;
  if (shallow.type === 'array' && properties.every(({ name }, index) => name === `${index}`)) {
    return { type: 'array', value: properties.map(previewed) };
  }
  if (object.className !== 'Object' || object.subtype) return shallow;
  return { type: 'object', value: properties.map((property) => [property.name, previewed(property)]) };
}

/** A promise only if the page has to be asked. */
export function serializeArguments(
  realm: Realm,
  { args, stackTrace }: Protocol.Runtime.ConsoleAPICalledEvent,
): Script.RemoteValue[] | Promise<Script.RemoteValue[]> {
  if (!args.some(({ objectId }) => objectId)) return args.map(shallowValue);
  // Only a serialization calls a getter with nothing below it. One that logs its own object would never let us stop.
  if (/^get( |$)/.test(stackTrace?.callFrames.at(-1)?.functionName ?? '')) return args.map(fromPreview);
  const serialize = (arg: RemoteObject, objectId: string): Promise<Script.RemoteValue> =>
    serializeObject(new PageObject(realm, objectId), { maxObjectDepth: MAX_OBJECT_DEPTH }).catch(
      (error: unknown) => {
        log.debug('A console argument goes as its preview', error);
        return fromPreview(arg);
      },
    );
  return Promise.all(args.map((arg) => (arg.objectId ? serialize(arg, arg.objectId) : shallowValue(arg))));
}

export function consoleEntry(
  realm: Realm,
  event: Protocol.Runtime.ConsoleAPICalledEvent,
  args: Script.RemoteValue[],
): Log.ConsoleLogEntry {
  const method = METHODS[event.type] ?? event.type;
  return {
    type: 'console',
    method,
    level: LEVELS[method] ?? 'info',
    source: sourceOf(realm),
    text: formatText(args.map((value, index) => ({ value, description: event.args[index]?.description }))),
    timestamp: Math.floor(event.timestamp),
    stackTrace: stackTraceOf(event.stackTrace),
    args,
  };
}

export function errorEntry(
  realm: Realm,
  { timestamp, exceptionDetails }: Protocol.Runtime.ExceptionThrownEvent,
): Log.JavascriptLogEntry {
  return {
    type: 'javascript',
    level: 'error',
    source: sourceOf(realm),
    text: exceptionText(exceptionDetails),
    timestamp: Math.floor(timestamp),
    stackTrace: stackTraceOf(exceptionDetails.stackTrace),
  };
}
