import { afterAll, expect, test } from 'vitest';
import { until, useBrowser } from '../harness/index.ts';
import { intruderExtension } from '../harness/messy.ts';
import { connectPlaywright } from './support.ts';

const intruder = intruderExtension();
afterAll(() => intruder.remove());
const t = useBrowser({ session: false, chrome: { extensions: [intruder.path] } });

test("a page lasts, with its settings, while another extension's frame keeps Tabwire out of it", async () => {
  const page = await (await connectPlaywright(t)).context.newPage();
  await page.addInitScript('window.early = true');
  await page.route('**/made-up', (route) =>
    route.fulfill({ contentType: 'text/html', body: '<h1>Routed</h1>' }),
  );
  await page.goto(t.server.page('<h1>Login</h1>'));
  await page.emulateMedia({ colorScheme: 'dark' });
  const back = t.server.held();
  await page.evaluate(`void setTimeout(async () => {
    dispatchEvent(new Event('intrude'));
    await fetch("${back.url}");
    dispatchEvent(new Event('leave'));
  })`);
  await back.reached;
  await until(async () => !(await t.chrome.attachedTabs()).includes(page.url()));
  back.release();
  await until(() => page.evaluate('matchMedia("(prefers-color-scheme: dark)").matches').catch(() => false));
  expect(await page.textContent('h1')).toBe('Login');
  await page.goto(t.server.url('/made-up'));
  expect([await page.textContent('h1'), await page.evaluate('early')]).toEqual(['Routed', true]);
});
