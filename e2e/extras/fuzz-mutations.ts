/** Small damage to a valid command, of any protocol. */
import fc from 'fast-check';

export const tree = { method: 'browsingContext.getTree', params: { maxDepth: 1 }, as: 'tree' };

/** As text, for what `JSON.stringify` cannot write. */
const ODD_VALUES = [
  ...'null true 0 -0 -1 1.5 1e999 9007199254740992 "" "\\ud800" "__proto__" "constructor" "/" [] {} [[]] [null]'.split(
    ' ',
  ),
  '{"__proto__":{"type":"x"}}',
  '{"toString":1,"valueOf":1}',
  '{"$ref":"/tree"}',
  '{"$ref":"/group/~"}',
  '{"$ref":{"$ref":""}}',
  `"${'x'.repeat(5000)}"`,
  `${'['.repeat(3000)}${']'.repeat(3000)}`,
  `${'{"chain":['.repeat(600)}${']}'.repeat(600)}`,
  JSON.stringify(tree),
];
const FIELDS = [
  '__proto__',
  'type',
  'all',
  'chain',
  'method',
  'params',
  'as',
  'until',
  '$ref',
  'goog:channel',
  'id',
];

function slots(value) {
  if (typeof value !== 'object' || !value) return [];
  return Object.keys(value).flatMap((key) => [[value, key], ...slots(value[key])]);
}

export const edit = fc.record({
  at: fc.nat(),
  how: fc.constantFrom('replace', 'replace', 'delete', 'add', 'swap'),
  field: fc.constantFrom(...FIELDS),
  value: fc.nat(ODD_VALUES.length - 1),
});

export function mutate(command, edits, cut) {
  const message = structuredClone({ id: 1, ...command });
  for (const { at, how, field, value } of edits) {
    const all = slots(message);
    if (!all.length) break;
    const [holder, key] = all[at % all.length];
    const [other, otherKey] = all[value % all.length];
    if (how === 'delete') delete holder[key];
    else if (how === 'swap') holder[key] = structuredClone(other[otherKey]);
    else {
      const descriptor = { value: `@${value}`, enumerable: true, configurable: true, writable: true };
      Object.defineProperty(holder, how === 'add' ? field : key, descriptor);
    }
  }
  const text = JSON.stringify(message).replace(/"@(\d+)"/g, (_, index) => ODD_VALUES[index]);
  return cut === null ? text : text.slice(0, cut % text.length);
}
