import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DataStore } from './data-store.ts';

function put(store, id, bytes, now = true) {
  store.expect(id, 'response');
  store.collect(id, 'response', ['c'], async () => bytes, now);
}
const outcome = (store, id) => store.get(id, 'response').catch(({ code }) => code);

test('the newest bodies that fit are kept, and the older ones are unavailable', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.integer({ min: 1, max: 100 })), async (sizes) => {
      const store = new DataStore({ bytes: 100, entries: 1000 });
      for (const [id, size] of sizes.entries()) {
        put(store, `${id}`, 'x'.repeat(size));
        await outcome(store, `${id}`);
      }
      let total = 0;
      for (const [id, size] of [...sizes.entries()].reverse()) {
        total += size;
        expect(await outcome(store, `${id}`)).toBe(
          total <= 100 ? 'x'.repeat(size) : 'unavailable network data',
        );
      }
      store.disownAll('c');
      expect(store.size).toBe(0);
    }),
    { seed: 4 },
  );
});

test('the oldest entries are forgotten, however small', async () => {
  const store = new DataStore({ bytes: 100, entries: 2 });
  for (const id of ['1', '2', '3']) put(store, id, '');
  expect(await Promise.all(['1', '2', '3'].map((id) => outcome(store, id)))).toEqual([
    'no such network data',
    '',
    '',
  ]);
});

test('a body that is left in Chrome takes no room until it is asked for', async () => {
  const store = new DataStore({ bytes: 100, entries: 2 });
  put(store, '1', 'abc', false);
  await Promise.resolve();
  expect(store.size).toBe(0);
  expect(await outcome(store, '1')).toBe('abc');
  expect(store.size).toBe(3);
});
