import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { sleep } from '../../../shared/async.ts';
import { BidiError } from '../../../shared/errors.ts';
import { MAX_GROUP_DEPTH, MAX_STEPS, planBatch } from './plan.ts';
import { runBatch } from './run.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** A step that takes `ms`, and then fails or gives the next of `results`. */
const step = (name, { ms = 0, fails = false, results = [{ name }], ...more } = {}) => ({
  method: 'goog:cdp.sendCommand',
  params: { method: name, params: { ms, fails, results } },
  ...more,
});

async function run(steps, ended = new AbortController()) {
  const started = [];
  async function execute(_, { method, params: { ms, fails, results } }) {
    const turn = started.filter((name) => name === method).length;
    started.push(method);
    await sleep(ms);
    if (fails) throw new BidiError('no such node', 'Gone');
    return results[turn] ?? results.at(-1);
  }
  const start = Date.now();
  const outcome = runBatch(planBatch({ steps }), execute, ended.signal).then(
    (results) => ({ results, took: Date.now() - start }),
    (error) => ({ error, took: Date.now() - start }),
  );
  await vi.runAllTimersAsync();
  return { ...(await outcome), started };
}

test('a failure in a parallel group answers at once, and no later step starts', async () => {
  const { error, started, took } = await run([
    step('a'),
    {
      all: [
        { chain: [step('b'), step('slow', { ms: 500 }), step('never')] },
        step('bad', { ms: 50, fails: true }),
        step('c'),
      ],
    },
    step('neither'),
  ]);
  expect(error.toJSON()).toEqual({
    error: 'no such node',
    message: 'steps[1].all[1] (goog:cdp.sendCommand): Gone',
    data: { position: [1, 1], results: [{ name: 'a' }, [[{ name: 'b' }], null, { name: 'c' }]] },
  });
  expect(took).toBeLessThan(500);
  expect(started).toEqual(['a', 'b', 'bad', 'c', 'slow']);
});

test.each([
  [{}, [undefined, 0, '', null, false, []]],
  [{ is: 'nonEmpty' }, [undefined, 1, true, '', [], {}, [0]]],
  [{ equals: null }, [undefined, 0, null]],
  [
    { equals: { a: [1], b: 2 } },
    [{ a: [1] }, { a: [1, 2], b: 2 }, { a: [1], b: '2' }, { b: 2, a: [1], c: undefined }],
  ],
])('until %j repeats up to the last of %j', async (condition, values) => {
  const results = values.map((value) => ({ value }));
  const outcome = await run([step('a', { results, until: { pointer: '/value', ...condition } })]);
  expect(outcome.results).toEqual([results.at(-1)]);
  expect(outcome.started).toHaveLength(values.length);
});

test('a timeout cuts off the attempt under way and the steps after it in its group', async () => {
  const until = { pointer: '/0/done', timeout: 300, interval: 0 };
  const { error, took, started } = await run([{ chain: [step('a', { ms: 200 }), step('b')], until }]);
  expect(error).toMatchObject({
    code: 'timeout',
    data: { position: [0], last: [{ name: 'a' }, { name: 'b' }] },
  });
  expect([took, started]).toEqual([300, ['a', 'b', 'a']]);
});

test('a timeout of 0 allows one attempt', async () => {
  const once = (pointer) => run([step('a', { ms: 100, until: { pointer, timeout: 0 } })]);
  expect(await once('/name')).toMatchObject({ results: [{ name: 'a' }] });
  expect(await once('/other')).toMatchObject({ error: { code: 'timeout' }, started: ['a'] });
});

test("the session's end stops a repeat", async () => {
  const ended = new AbortController();
  setTimeout(() => ended.abort(new BidiError('invalid session id', 'Ended')), 250);
  const { error, started } = await run(
    [step('a', { until: { pointer: '/x', interval: 100 } }), step('b')],
    ended,
  );
  expect([error.code, started]).toEqual(['invalid session id', ['a', 'a', 'a']]);
});

test('the limits on steps and nesting are exact', () => {
  const nested = (depth) => (depth ? { chain: [nested(depth - 1)] } : step('a'));
  const many = (length) => Array.from({ length }, () => step('a'));
  expect(planBatch({ steps: many(MAX_STEPS) }).steps).toHaveLength(MAX_STEPS);
  expect(() => planBatch({ steps: [{ all: many(MAX_STEPS) }] })).toThrow(`at most ${MAX_STEPS} steps`);
  expect(planBatch({ steps: [nested(MAX_GROUP_DEPTH)] }).steps).toHaveLength(1);
  expect(() => planBatch({ steps: [nested(MAX_GROUP_DEPTH + 1)] })).toThrow(
    `at most ${MAX_GROUP_DEPTH} deep`,
  );
});
