import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseCddl } from './cddl.ts';
import { buildModel } from './model.ts';

const word = fc.stringMatching(/^[a-z]{1,5}$/);
const { type } = fc.letrec((tie) => ({
  single: fc.oneof(
    { maxDepth: 3 },
    word.map((name) => ({ kind: 'name', name })),
    fc.oneof(word, fc.integer()).map((value) => ({ kind: 'literal', value })),
    fc.record({
      kind: fc.constant('range'),
      min: fc.integer(),
      max: fc.integer(),
      integer: fc.boolean(),
      maxExclusive: fc.boolean(),
    }),
    fc.record({
      kind: fc.constantFrom('map', 'array', 'group'),
      alternatives: fc.array(fc.array(tie('entry'), { minLength: 1, maxLength: 2 }), {
        minLength: 1,
        maxLength: 2,
      }),
    }),
  ),
  type: fc.oneof(
    tie('single'),
    fc.array(tie('single'), { minLength: 2, maxLength: 3 }).map((options) => ({ kind: 'choice', options })),
  ),
  entry: fc.record(
    { occurrence: fc.constantFrom('?', '*', '+'), key: word, type: tie('type') },
    { requiredKeys: ['type'] },
  ),
}));

function print(node) {
  const entry = ({ occurrence = '', key, type }) =>
    `${occurrence} ${key ? `${key}:` : ''} ${print(type)}, ; note\n`;
  const number = (value) => (node.integer ? value : `${value}.0`);
  if (node.kind === 'name') return node.name;
  if (node.kind === 'literal') return JSON.stringify(node.value);
  if (node.kind === 'range')
    return `${number(node.min)}${node.maxExclusive ? '...' : '..'}${number(node.max)}`;
  if (node.kind === 'choice') return node.options.map(print).join(' / ');
  const [open, close] = { map: '{}', array: '[]', group: '()' }[node.kind];
  return open + node.alternatives.map((entries) => entries.map(entry).join('')).join(' // ') + close;
}

test('a printed rule parses back to itself', () => {
  fc.assert(
    fc.property(type, (node) => void expect(parseCddl(`a.B = ${print(node)}`).get('a.B')).toEqual(node)),
    { seed: 7 },
  );
});

test('a syntax error names its line', () => {
  expect(() => parseCddl('a = text\nb = { c: }')).toThrow('CDDL line 2: expected a type');
});

test('a group with a method is a command if it has a result, and else an event', () => {
  const model = buildModel([
    'm.Do = (method: "m.do", params: m.P) m.P = { ? n: (0..9) .ge 1 } m.DoResult = { ok: bool }',
    'm.Did = (method: "m.did", params: m.P)',
  ]);
  expect(model.commands).toEqual({ 'm.do': { params: 'm.P', result: 'm.DoResult' } });
  expect(model.events).toEqual({ 'm.did': 'm.P' });
  expect(model.rules['m.P'].optional.n).toEqual({ kind: 'number', integer: true, min: 1, max: 9 });
});
