import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ClassicError } from './errors.ts';
import { router } from './router.ts';

const match = router({ 'GET /element/{id}/css/{name}': 'css', 'POST /element': 'find' });
const options = { seed: 1, numRuns: 300 };

test('any text survives as a variable', () => {
  const text = fc.string({ unit: 'grapheme', minLength: 1 });
  fc.assert(
    fc.property(text, text, (id, name) => {
      const path = `/element/${encodeURIComponent(id)}/css/${encodeURIComponent(name)}`;
      expect(match('GET', path)).toEqual({ handler: 'css', variables: [id, name] });
    }),
    options,
  );
});

test('any path matches or fails with a code of the spec', () => {
  const path = fc.array(fc.constantFrom('element', 'css', '%', '%41', '', '..'), { maxLength: 5 });
  fc.assert(
    fc.property(fc.constantFrom('GET', 'POST'), path, (method, segments) => {
      try {
        expect(['css', 'find']).toContain(match(method, `/${segments.join('/')}`).handler);
      } catch (error) {
        expect(error).toBeInstanceOf(ClassicError);
      }
    }),
    options,
  );
});
