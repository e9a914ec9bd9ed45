import { expect, test } from 'vitest';
import { expectError, until, useBrowser } from '../harness/index.ts';

const t = useBrowser();
const stuck = (command) => expectError(command, 'unknown error', /stuck in a script/);

/** Each has a site of its own, and so a process. The cases run side by side, as each waits out a deadline. */
async function tabOn(host, html = '') {
  const context = await t.newTab({ background: true });
  await t.navigate(t.server.page(html, { host }), context);
  return context;
}

async function hang(context, host, before = '') {
  const begun = t.server.held({ host });
  await t.evaluate(
    `void setTimeout(() => { ${before}; navigator.sendBeacon('${begun.url}'); for (;;); })`,
    context,
  );
  await begun.reached;
}

const CASES = {
  async 'with a promise awaited'(host) {
    const context = await tabOn(host);
    t.evaluate('new Promise(() => {})', context).catch(() => {});
    await hang(context, host);
    await Promise.all([
      stuck(t.evaluate('1', context)),
      stuck(t.send('browsingContext.locateNodes', { context, locator: { type: 'css', value: 'p' } })),
      stuck(t.send('browsingContext.captureScreenshot', { context })),
    ]);
    return context;
  },

  async 'in the middle of a navigation'(host) {
    const context = await t.newTab({ background: true });
    await stuck(t.navigate(t.server.page('<script>for (;;);</script>', { host }), context));
    return context;
  },

  async "but not a client's own slow script"(host) {
    const context = await tabOn(host);
    const gate = t.server.held({ host });
    const block = `(() => { const request = new XMLHttpRequest(); request.open('GET', '${gate.url}', false); request.send(); return 7 })()`;
    const slow = t.evaluate(block, context);
    await gate.reached;
    await t.chromeTab(context);
    // It outlasts the deadline of a command that came after it.
    await stuck(t.evaluate('1', context));
    gate.release();
    expect(await slow).toBe(7);
    return context;
  },
};

// Alone, as the other cases' pages would take the processor from the two commands that must not wait.
test("a stuck page's log entries hold up no command that needs nothing of it", async () => {
  const host = 'logging.test';
  await t.send('session.subscribe', { events: ['log'] });
  const context = await tabOn(host);
  await hang(context, host, 'for (let i = 0; i < 20; i++) console.log({ i })');
  const entries = () => t.events.filter(({ params }) => params.source?.context === context);
  // It needs nothing of the page, so it is answered before the entries have been given up on.
  await t.send('browsingContext.activate', { context });
  await t.send('browsingContext.getTree', { root: context });
  expect(entries()).toEqual([]);
  await stuck(t.evaluate('1', context));
  await until(() => entries().length === 20);
  await t.send('browsingContext.close', { context });
});

test('a stuck page costs a command one bounded wait', { timeout: 60_000 }, async () => {
  await t.send('session.subscribe', { events: ['log'] });
  const run = async ([name, check], index) => {
    const context = await check(`site${index}.test`).catch((cause) => {
      throw new Error(name, { cause });
    });
    await t.send('browsingContext.close', { context });
  };
  await Promise.all(Object.entries(CASES).map(run));
});
