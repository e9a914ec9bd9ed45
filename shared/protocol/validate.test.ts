import { describe, expect, test } from 'vitest';
import { parseCommand } from './command.ts';
import { commandSchemas, eventSchemas } from './generated/schemas.ts';
import { validate } from './validate.ts';

const SPEC_MODULES =
  /^(session|browser|browsingContext|emulation|network|script|storage|input|log|webExtension)\./;
const evaluate = (target) =>
  parseCommand('script.evaluate', { expression: '', awaitPromise: false, target }).params.target;
const localValue = (value) => validate('script.LocalValue', value, 'value');

test("the tables hold the spec's 68 commands and 24 events", () => {
  expect(Object.keys(commandSchemas).filter((name) => SPEC_MODULES.test(name))).toHaveLength(68);
  expect(Object.keys(eventSchemas).filter((name) => SPEC_MODULES.test(name))).toHaveLength(24);
});

test('unknown fields are dropped, unless the type is extensible', () => {
  expect(parseCommand('browsingContext.close', { context: 'a', more: 1 }).params).toEqual({ context: 'a' });
  expect(parseCommand('storage.getCookies', { filter: { more: 1 } }).params).toEqual({ filter: { more: 1 } });
});

test('an exact check takes only known and prefixed fields, at any depth, and any key of a dictionary', () => {
  const check = (rule, value) => validate(rule, value, 'value', { exact: true });
  const node = (more) => ({
    type: 'array',
    value: [{ type: 'node', value: { nodeType: 1, childNodeCount: 0, attributes: { id: 'a' }, ...more } }],
  });
  expect(check('script.RemoteValue', node({ 'goog:frameId': 'f' }))).toEqual(node());
  expect(() => check('script.RemoteValue', node({ frameId: 'f' }))).toThrow('value.value[0].value.frameId');
  expect(() => check('storage.PartitionKey', { more: 1 })).toThrow('value.more: the spec has no such field');
});

describe("where a value fits two shapes, the spec's precedence decides", () => {
  test('a realm info is its context and sandbox, or else its realm', () => {
    expect(evaluate({ realm: 'r', type: 'window', context: 'c', sandbox: 's' })).toEqual({
      context: 'c',
      sandbox: 's',
    });
    expect(evaluate({ realm: 'r', type: 'dedicated-worker', owners: ['o'] })).toEqual({ realm: 'r' });
  });

  test('a remote value is its reference, or else its contents', () => {
    expect(localValue({ type: 'node', sharedId: 's', value: { nodeType: 1 } })).toMatchObject({
      sharedId: 's',
    });
    expect(localValue({ type: 'array', handle: 'h', value: [{ type: 'symbol' }] })).toMatchObject({
      handle: 'h',
    });
    expect(localValue({ type: 'array', internalId: 'i', value: [] })).toEqual({ type: 'array', value: [] });
  });

  test('subscription ids come before event names', () => {
    expect(parseCommand('session.unsubscribe', { events: ['log'], subscriptions: ['s'] }).params).toEqual({
      subscriptions: ['s'],
    });
  });

  test('a console entry does not pass as a generic one', () => {
    const entry = { level: 'info', source: { realm: 'r' }, text: null, timestamp: 0 };
    expect(() => validate('log.Entry', { ...entry, type: 'console' }, 'entry')).toThrow('entry.method');
    expect(validate('log.Entry', { ...entry, type: 'other' }, 'entry').type).toBe('other');
  });
});

test.each([
  ['browsingContext.close', {}, 'params.context: expected a string, got nothing'],
  ['browsingContext.close', [], 'params: expected an object, got an array of 0'],
  ['browsingContext.create', { type: 'pane' }, 'params.type: expected "tab" or "window", got "pane"'],
  ['browsingContext.getTree', { maxDepth: 1.5 }, 'params.maxDepth: expected an integer ≥ 0'],
  ['session.subscribe', { events: [] }, 'params.events: expected a non-empty array'],
  ['script.disown', { handles: [], target: {} }, 'params.target: expected one of the fields context, realm'],
  [
    'input.performActions',
    { context: 'c', actions: [{ type: 'key', id: 'k', actions: [{ type: 'keyUp' }] }] },
    'params.actions[0].actions[0].value: expected a string',
  ],
  [
    'emulation.setGeolocationOverride',
    { coordinates: null, error: { type: 'positionUnavailable' } },
    'does not go with',
  ],
  ['emulation.setGeolocationOverride', { coordinates: { latitude: 0, longitude: 0, heading: 360 } }, '< 360'],
])('%s refuses %j and says where', (method, params, message) => {
  expect(() => parseCommand(method, params)).toThrow(
    expect.objectContaining({ code: 'invalid argument', message: expect.stringContaining(message) }),
  );
});

test('a value nested past the limit is refused without overflowing the stack', () => {
  let value = { type: 'null' };
  for (let depth = 0; depth < 50_000; depth++) value = { type: 'array', value: [value] };
  expect(() => localValue(value)).toThrow(/nested more than/);
});
