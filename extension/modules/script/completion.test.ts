import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { wrapCompletion } from './completion.ts';

const PIECES = [
  ...['1', 'a', 'a = 2', '++a', '(a, 3)', '[a]', '`t`', '/x/.source', '-a', '"use strict"', 'typeof this'],
  ...[
    'var b = a',
    'let c = 4',
    'a++, b',
    'function f() {}',
    'class K {}',
    'if (a) 5',
    'l: 6',
    'do 7; while (0)',
  ],
  ...['{', '}', '{ 8 }', '(', ')', ';', '// note', '/* note */'],
];

function outcome(source) {
  const globals = { a: 1, same: (value) => value };
  try {
    return JSON.stringify([runInNewContext(source, globals), globals.a, 'b' in globals]);
  } catch (error) {
    return error.name;
  }
}

test('a script does the same with its last expression wrapped', () => {
  const scripts = fc
    .array(fc.tuple(fc.constantFrom(...PIECES), fc.constantFrom(';', '\n', ';\n')), { maxLength: 4 })
    .map((parts) => parts.flat().join(''));
  fc.assert(
    fc.property(scripts, (script) => {
      const wrapped = wrapCompletion(script, 'same((', '))');
      fc.pre(wrapped !== undefined);
      expect(outcome(wrapped.source)).toBe(outcome(script));
    }),
    { seed: 5, numRuns: 150 },
  );
});

test('the insertion says where the text has moved', () => {
  expect(wrapCompletion('let a;\r\n{ a; (a) };', '<<', '>')).toEqual({
    source: 'let a;\r\n{ a; <<(a)> };',
    insertion: { line: 1, column: 5, length: 2 },
  });
});

test('a script whose value is not that of one last expression is left alone', () => {
  for (const script of ['', 'if (a) b', 'a; let b = a.pop()', 'a +']) {
    expect(wrapCompletion(script, '(', ')')).toBeUndefined();
  }
});
