import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { PNG } from 'pngjs';
import { deferred } from '../../shared/async.ts';
import type { Input, Script } from '../../shared/protocol/index.ts';
import { scaled, type Trial, times, trial } from './measure.ts';
import { ARTICLE } from './pages.ts';
import { resultOf, type Tab } from './sides.ts';

export interface Workload {
  label: string;
  /** The most that our time may be, as a share of ChromeDriver's. */
  target: number;
  repetitions: number;
  /** `scale` multiplies the count in the label. */
  prepare(tab: Tab, scale: number): Promise<Trial>;
}

/** For a picture of `ARTICLE`, as a PNG or its base64. Both sides must give the same pixels. */
export function screenshotTrial(run: () => Promise<Buffer | string>): Trial {
  const self: Trial = trial({
    run,
    check(data) {
      const png = typeof data === 'string' ? Buffer.from(data, 'base64') : data;
      const image = PNG.sync.read(png);
      self.bytes = png.length;
      assert.deepEqual([image.width, image.height, image.data.readUInt32BE()], [800, 600, 0xddeeffff]);
      return createHash('sha256').update(image.data).digest('hex');
    },
  });
  return self;
}

export function typing(text: string): Input.SourceActions[] {
  const actions = [...text].flatMap((value) =>
    (['keyDown', 'keyUp'] as const).map((type) => ({ type, value })),
  );
  return [{ type: 'key', id: 'keyboard', actions }];
}

export function clicking(element: Script.SharedReference): Input.SourceActions[] {
  const actions: Input.PointerSourceAction[] = [
    { type: 'pointerMove', x: 0, y: 0, origin: { type: 'element', element } },
    { type: 'pointerDown', button: 0 },
    { type: 'pointerUp', button: 0 },
  ];
  return [{ type: 'pointer', id: 'mouse', actions }];
}

export const WORKLOADS = {
  evaluate: {
    label: '`script.evaluate` round trip',
    target: 0.7,
    repetitions: 500,
    prepare: async (tab) =>
      trial({
        run: () => tab.evaluate('6 * 7'),
        check(result) {
          assert.equal(result.value, 42);
          return result;
        },
      }),
  },

  'in-flight': {
    label: '500 evaluates in flight',
    target: 0.7,
    repetitions: 15,
    prepare: async (tab, scale) =>
      trial({
        run: () => Promise.all(times(scaled(500, scale), (i) => tab.evaluate(`${i} + 1`))),
        check(results) {
          assert(
            results.every(({ value }, i) => value === i + 1),
            'An evaluate has the wrong result',
          );
          return results;
        },
      }),
  },

  call: {
    label: '`callFunction` with an object argument',
    target: 0.7,
    repetitions: 200,
    async prepare({ client, context }) {
      const sizes: Script.LocalValue = {
        type: 'array',
        value: times(3, (value) => ({ type: 'number', value })),
      };
      const argument: Script.LocalValue = {
        type: 'object',
        value: [
          ['name', { type: 'string', value: 'box' }],
          ['sizes', sizes],
        ],
      };
      return trial({
        run: () =>
          client.send('script.callFunction', {
            functionDeclaration: '({ name, sizes }) => name + sizes.join("")',
            arguments: [argument],
            target: { context },
            awaitPromise: true,
          }),
        check(outcome) {
          assert.deepEqual(resultOf(outcome), { type: 'string', value: 'box012' });
          return resultOf(outcome);
        },
      });
    },
  },

  objects: {
    label: 'Return 2,000 small nested objects',
    target: 0.5,
    repetitions: 15,
    prepare: async (tab, scale) =>
      trial({
        run: () =>
          tab.evaluate(
            `Array.from({ length: ${scaled(2000, scale)} }, (_, i) => ({ id: i, name: 'n' + i, at: { x: i } }))`,
          ),
        check(result) {
          assert.equal((result.value as unknown[]).length, scaled(2000, scale));
          return result;
        },
      }),
  },

  type: {
    label: 'Type 100 keys',
    target: 0.7,
    repetitions: 15,
    async prepare({ client, context, load, evaluate }, scale) {
      const text = 'lazy dogs '.repeat(scaled(10, scale));
      await load('<input id=field>');
      return trial({
        before: () => evaluate(`field.value = '', field.focus()`),
        run: () => client.send('input.performActions', { context, actions: typing(text) }),
        async check() {
          const { value } = await evaluate('field.value');
          assert.equal(value, text);
          return value;
        },
      });
    },
  },

  console: {
    label: '1,000 console events',
    target: 0.7,
    repetitions: 15,
    async prepare({ client, context, cleanup, evaluate }, scale) {
      const count = scaled(1000, scale);
      let entries: { text: string | null }[] = [];
      let all = deferred();
      const listener = (entry: { text: string | null }): void => {
        if (entries.push(entry) === count) all.resolve();
      };
      cleanup.add(await client.on('log.entryAdded', listener, { contexts: [context] }));
      return trial({
        async before() {
          entries = [];
          all = deferred();
        },
        run: () =>
          Promise.all([evaluate(`for (let i = 0; i < ${count}; i++) console.log('line', i)`), all.promise]),
        check() {
          const texts = entries.map(({ text }) => text);
          assert.deepEqual(
            texts,
            times(count, (i) => `line ${i}`),
          );
          return entries.map((entry) => ({ ...entry, timestamp: 0, source: null, stackTrace: null }));
        },
      });
    },
  },

  locate: {
    label: 'Locate 2,000 nodes',
    target: 1,
    repetitions: 15,
    async prepare({ client, context, load }, scale) {
      await load(times(scaled(2000, scale), (i) => `<p class=item id=p${i}>Item ${i}</p>`).join(''));
      return trial({
        run: () =>
          client.send('browsingContext.locateNodes', { context, locator: { type: 'css', value: '.item' } }),
        check({ nodes }) {
          assert.equal(new Set(nodes.map(({ sharedId }) => sharedId)).size, scaled(2000, scale));
          return nodes.map(({ value }) => value);
        },
      });
    },
  },

  click: {
    label: 'Click',
    target: 1,
    repetitions: 100,
    async prepare({ client, context, load, evaluate }) {
      await load(
        '<button id=button onclick="clicks.push(event.isTrusted)">Go</button><script>clicks = []</script>',
      );
      const { sharedId } = (await evaluate('button')) as Script.SharedReference;
      return trial({
        run: () => client.send('input.performActions', { context, actions: clicking({ sharedId }) }),
        async check() {
          const { value } = await evaluate('clicks.splice(0).join()');
          assert.equal(value, 'true');
          return value;
        },
      });
    },
  },

  screenshot: {
    label: 'Screenshot, 800×600',
    target: 1,
    repetitions: 40,
    async prepare({ client, context, load }) {
      await load(ARTICLE);
      await client.send('browsingContext.setViewport', { context, viewport: { width: 800, height: 600 } });
      return screenshotTrial(
        async () => (await client.send('browsingContext.captureScreenshot', { context })).data,
      );
    },
  },

  navigate: {
    label: 'Navigate to a small page',
    target: 1,
    repetitions: 40,
    async prepare({ client, context, server, evaluate }) {
      const page = server.page('<title>Small</title><p>A small page');
      let visit = 0;
      return trial({
        run: () =>
          client.send('browsingContext.navigate', { context, url: `${page}?${++visit}`, wait: 'complete' }),
        async check({ url }) {
          const { value } = await evaluate('document.readyState + location.search');
          assert.deepEqual([url, value], [`${page}?${visit}`, `complete?${visit}`]);
          return value;
        },
      });
    },
  },

  tab: {
    label: 'Open and close a tab',
    target: 1,
    repetitions: 30,
    prepare: async ({ client }) =>
      trial({
        async run() {
          const { context } = await client.send('browsingContext.create', { type: 'tab' });
          return { context, closed: await client.send('browsingContext.close', { context }) };
        },
        async check({ context, closed }) {
          await assert.rejects(client.send('browsingContext.getTree', { root: context }), {
            code: 'no such frame',
          });
          return closed;
        },
      }),
  },

  intercept: {
    label: '100 intercepted fetches',
    target: 1,
    repetitions: 15,
    async prepare({ client, context, server, cleanup, evaluate }, scale) {
      const count = scaled(100, scale);
      const url = server.page('ok', { type: 'text/plain', headers: { 'cache-control': 'no-store' } });
      let continued: Promise<unknown>[] = [];
      const contexts: [string] = [context];
      const unsubscribe = await client.on(
        'network.beforeRequestSent',
        ({ isBlocked, request: { request } }) => {
          if (isBlocked)
            continued.push(client.send('network.continueRequest', { request }).catch((error) => error));
        },
        { contexts },
      );
      cleanup.add(unsubscribe);
      const { intercept } = await client.send('network.addIntercept', {
        phases: ['beforeRequestSent'],
        contexts,
        urlPatterns: [{ type: 'pattern', pathname: new URL(url).pathname }],
      });
      cleanup.add(() => client.send('network.removeIntercept', { intercept }));
      const fetches = `Array.from({ length: ${count} }, async (_, i) => (await fetch('${url}?' + i)).text())`;
      return trial({
        async before() {
          continued = [];
        },
        run: () => evaluate(`Promise.all(${fetches}).then((bodies) => bodies.join(''))`),
        async check({ value }) {
          assert.deepEqual(
            await Promise.all(continued),
            times(count, () => ({})),
          );
          assert.equal(value, 'ok'.repeat(count));
          return value;
        },
      });
    },
  },
} satisfies Record<string, Workload>;
