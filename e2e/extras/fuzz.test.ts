/** Mutated commands through the whole parsing path, without a browser. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { planBatch } from '../../extension/modules/batch/plan.ts';
import { BidiError } from '../../shared/errors.ts';
import { errorMessage, parseCommand, readEnvelope } from '../../shared/protocol/command.ts';
import { commandSchemas } from '../../shared/protocol/generated/schemas.ts';
import { checkMessage } from '../harness/conformance.ts';
import { exampleOf } from './examples.ts';
import { edit, mutate, tree } from './fuzz-mutations.ts';

const close = { method: 'browsingContext.close', params: { context: { $ref: '/tree/contexts/*/context' } } };
const BATCH = {
  method: 'tabwire:batch.run',
  params: {
    steps: [
      { all: [{ chain: [tree], until: { pointer: '/0', equals: { a: 1 }, timeout: 5 } }], as: 'group' },
      { ...close, until: { pointer: '', is: 'nonEmpty', interval: 1 } },
    ],
    return: ['tree', '/group/0'],
  },
};
const local = {
  type: 'map',
  value: [['a', { type: 'array', value: [{ type: 'regexp', value: { pattern: 'a' } }] }]],
};
const pointer = { type: 'pointerMove', x: 1, y: 1, origin: { type: 'element', element: { sharedId: 's' } } };
const COMMANDS = [
  ...Object.entries(commandSchemas).map(([method, { params }]) => ({
    method,
    params: exampleOf(params, 'c'),
  })),
  { method: 'cdp.sendCommand', params: { cdpMethod: 'A.b', cdpParams: {}, cdpSession: 's' } },
  { method: 'network.setCacheBypass', params: { bypass: true, contexts: ['c'] } },
  {
    method: 'script.callFunction',
    params: { functionDeclaration: '', awaitPromise: true, target: { realm: 'r' }, arguments: [local] },
  },
  {
    method: 'input.performActions',
    params: { context: 'c', actions: [{ type: 'pointer', id: 'p', actions: [pointer] }] },
  },
];

/** Returns whether the text was accepted. */
function parse(text) {
  const envelope = readEnvelope(text);
  try {
    if ('error' in envelope) throw envelope.error;
    const { method, params } = parseCommand(envelope.method, envelope.params);
    if (method === 'tabwire:batch.run') planBatch(params);
    return true;
  } catch (error) {
    expect(error).toBeInstanceOf(BidiError);
    expect(['invalid argument', 'unknown command']).toContain(error.code);
    checkMessage(JSON.parse(errorMessage(envelope, error)));
    return false;
  }
}

test('the commands that are mutated are valid to begin with', () => {
  expect([...COMMANDS, BATCH].filter((command) => !parse(mutate(command, [], null)))).toEqual([]);
});

test.each([
  ['command', COMMANDS],
  ['batch', [BATCH]],
])('a mutated %s is accepted, or refused with a well-formed error', (_, commands) => {
  const outcomes = new Set();
  const cut = fc.oneof({ weight: 15, arbitrary: fc.constant(null) }, fc.nat());
  fc.assert(
    fc.property(
      fc.constantFrom(...commands),
      fc.array(edit, { minLength: 1, maxLength: 3 }),
      cut,
      (...input) => {
        outcomes.add(parse(mutate(...input)));
      },
    ),
    { seed: 447, numRuns: 2000 },
  );
  expect(outcomes.size).toBe(2);
  expect(Object.keys(Object.prototype)).toEqual([]);
});
