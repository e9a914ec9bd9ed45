import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../shared/client/index.ts';
import { startChrome } from './harness/chrome.ts';
import { hasDesktop, startDisplay } from './harness/display.ts';
import { expectError } from './harness/index.ts';
import { startRelay } from './harness/relay.ts';

const CANCEL = [660, 690, 630].map((x) => [x, 115]);

test.skipIf(!hasDesktop)(
  "Cancel on Chrome's debugging bar ends every session, says why, and is not undone",
  { timeout: 60_000 },
  async () => {
    const [display, relay] = await Promise.all([startDisplay(), startRelay()]);
    // --test-type keeps Chrome's warning about its flags from taking the bar's place.
    const browser = await startChrome({
      home: relay.home,
      ...display.chrome,
      args: [...display.chrome.args, '--test-type'],
    });
    onTestFinished(() => browser.stop().then(() => Promise.all([display.stop(), relay.stop()])));
    const clients = [await connect({ url: relay.url }), await connect({ url: relay.url })];
    await clients[1].send('session.subscribe', { events: ['log', 'network'] });
    const { context } = await clients[0].send('browsingContext.create', { type: 'tab' });
    await browser.inWorker(() => {
      const attach = chrome.debugger.attach.bind(chrome.debugger);
      globalThis.attachments = 0;
      chrome.debugger.attach = (...args) => {
        globalThis.attachments++;
        return attach(...args);
      };
    });

    const pending = clients[0].send('script.evaluate', {
      expression: 'new Promise(() => {})',
      target: { context },
      awaitPromise: true,
    });
    await display.clickUntil(CANCEL, expectError(pending, 'invalid session id', /pressed Cancel/));
    for (const client of clients) expect(await client.closed).toMatch(/pressed Cancel/);
    await browser.inWorker(() => chrome.tabs.create({ url: 'about:blank' }));
    expect(await browser.attachedTabs()).toEqual([]);
    expect(await browser.inWorker(() => globalThis.attachments)).toBe(0);

    const next = await connect({ url: relay.url });
    const outcome = await next.send('script.evaluate', {
      expression: '1',
      target: { context },
      awaitPromise: false,
    });
    expect(outcome.result.value).toBe(1);
    expect(await browser.inWorker(() => globalThis.attachments)).toBe(1);
    await next.close();
  },
);
