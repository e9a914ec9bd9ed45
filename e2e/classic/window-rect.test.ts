import { expect, test } from 'vitest';
import { until } from '../harness/index.ts';
import { useClassic } from './http.ts';

const t = useClassic({ chrome: { args: ['--screen-info={1400x1000}'] } });

test("a background tab follows its window's size, though Chrome does not tell it the outer one", async () => {
  await t.load('Text');
  const follows = ({ width }) =>
    until(async () => Math.abs((await t.run('return innerWidth')) - width) <= 16);
  const small = await t.post('/window/rect', { width: 700, height: 500 });
  expect(small).toMatchObject({ width: 700, height: 500 });
  await follows(small);
  const large = await t.post('/window/maximize');
  expect(large.width).toBe(1400);
  await follows(large);
  await t.load('Another site', { host: 'b.test' });
  await follows(large);
  expect(await t.run('return outerWidth')).not.toBe(1400);
});

test("a tab that comes to the front has its window's own size again, and the user's tabs were never fitted", async () => {
  const mine = t.server.page('Mine');
  const url = await t.load('Text');
  await t.post('/window/rect', { width: 1200, height: 500 });
  await t.chrome.inWorker((url) => chrome.tabs.create({ url, active: false }), mine);
  const { targetId } = await t.chrome.findTarget(({ url }) => url === mine);
  await until(() =>
    t.chrome.inTarget(targetId, () => document.body?.textContent === 'Mine').catch(() => false),
  );
  await t.post('/window/rect', { width: 800, height: 500 });
  expect(await t.chrome.inTarget(targetId, () => innerWidth)).toBeGreaterThan(1000);
  await t.chrome.inWorker(async (url) => {
    const { id, windowId } = (await chrome.tabs.query({})).find((tab) => tab.url === url);
    await chrome.tabs.update(id, { active: true });
    await chrome.windows.update(windowId, { width: 1000 });
  }, url);
  await until(() => t.run('return outerWidth === 1000 && innerWidth > 980'));
});
