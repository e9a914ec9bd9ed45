/** Puppeteer and Selenium on the CDP endpoint, and all three protocols on one tab. */
import puppeteer from 'puppeteer-core';
import { Builder, By } from 'selenium-webdriver';
import { expect, onTestFinished, test } from 'vitest';
import { until, useBrowser } from '../harness/index.ts';
import { cdpUrl, connectCdp, connectPlaywright, usersTab } from './support.ts';

const t = useBrowser({ session: false });

async function selenium() {
  const builder = new Builder().disableEnvironmentOverrides().usingServer(t.relay.httpUrl);
  const driver = await builder.withCapabilities({ browserName: 'chrome' }).build();
  onTestFinished(() => driver.quit().catch(() => {}));
  return driver;
}

test("Puppeteer drives pages, frames, workers and popups, and its close() leaves the user's Chrome open", async () => {
  const mine = await usersTab(t);
  const browser = await puppeteer.connect({ browserWSEndpoint: cdpUrl(t) });
  expect(await browser.pages()).toEqual([]);
  const page = await browser.newPage();
  const script = t.server.page('self.answer = 42', { type: 'text/javascript' });
  const frame = t.server.page('<p>Inner', { host: 'b.test' });
  const worker = new Promise((resolve) => page.once('workercreated', resolve));
  const response = await page.goto(
    t.server.page(`<input><iframe src="${frame}"></iframe><script>new Worker("${script}")</script>`),
  );
  expect(response.status()).toBe(200);
  await page.type('input', 'typed');
  expect(await page.$eval('input', ({ value }) => value)).toBe('typed');
  expect(await page.frames()[1].$eval('p', ({ textContent }) => textContent)).toBe('Inner');
  await until(async () => (await (await worker).evaluate('self.answer')) === 42);

  const url = t.server.page('<title>Popup</title>');
  const opened = browser.waitForTarget((target) => target.url() === url);
  await page.evaluate(`void open("${url}")`);
  const popup = await (await opened).page();
  expect([await popup.title(), (await opened).opener()]).toEqual(['Popup', page.target()]);
  await popup.close();
  expect(await browser.pages()).toEqual([page]);

  const guarded = t.server.route(({ headers }, answer) =>
    headers.authorization
      ? answer.end(headers.authorization)
      : answer.writeHead(401, { 'www-authenticate': 'Basic realm="a"' }).end(),
  );
  await page.authenticate({ username: 'me', password: 'secret' });
  expect(await (await page.goto(guarded)).text()).toBe(`Basic ${btoa('me:secret')}`);
  await page.goto('data:text/html,<title>Data</title>');
  expect(await page.title()).toBe('Data');
  const cdp = await page.createCDPSession();
  expect((await cdp.send('Browser.getWindowForTarget')).bounds.width).toBeGreaterThan(0);

  await browser.close();
  expect(await mine.run(() => document.title)).toBe('Mine');
});

test("Selenium's CDP connection is to its current window, and pinScript works", async () => {
  await usersTab(t);
  const driver = await selenium();
  const capabilities = await driver.getCapabilities();
  expect(capabilities.get('se:cdpVersion')).toBe(capabilities.getBrowserVersion());
  await driver.switchTo().newWindow('tab');
  const connection = await driver.createCDPConnection('page');
  expect(driver.targetID).toBe(await driver.getWindowHandle());

  const logged = [];
  await driver.onLogEvent(connection, ({ args }) => logged.push(args[0].value));
  const pinned = await driver.pinScript('return document.title + arguments[0]');
  await driver.get(t.server.page('<title>Pinned</title><script>console.log("heard")</script>'));
  expect(await driver.executeScript(pinned, '!')).toBe('Pinned!');
  await until(() => logged.includes('heard'));

  // The session outlives the connection, and what that has set goes.
  driver._cdpWsConnection.close();
  await until(async () => {
    await driver.navigate().refresh();
    return driver.executeScript(pinned, '').then(
      () => false,
      () => true,
    );
  });
});

test('Playwright, Puppeteer over BiDi and Selenium share a tab, two of them intercept, and each can leave', async () => {
  const echo = t.server.route(({ headers }, response) =>
    response.end(`${headers['x-playwright']} ${headers['x-puppeteer']}`),
  );
  const url = t.server.page(
    `<button onclick="fetch('${echo}').then((r) => r.text()).then((text) => (document.title = ++window.n + ' ' + text))">Go</button><script>n = 0</script>`,
  );
  const driver = await selenium();
  await driver.get(url);

  const { browser: playwright, context } = await connectPlaywright(t, '/all');
  const inPlaywright = await until(() => context.pages().find((page) => page.url() === url));
  await inPlaywright.route(echo, (route) =>
    route.continue({ headers: { ...route.request().headers(), 'x-playwright': 'one' } }),
  );
  const bidi = await puppeteer.connect({ browserWSEndpoint: t.relay.url, protocol: 'webDriverBiDi' });
  const inPuppeteer = (await bidi.pages()).find((page) => page.url() === url);
  await inPuppeteer.setRequestInterception(true);
  inPuppeteer.on('request', (request) =>
    request.continue({ headers: { ...request.headers(), 'x-puppeteer': 'two' } }),
  );

  const titleIs = (title) => expect.poll(() => inPuppeteer.title(), { timeout: 15_000 }).toBe(title);
  await driver.findElement(By.css('button')).click();
  await titleIs('1 one two');

  // Playwright leaves while it holds a request, which goes on to Puppeteer.
  const held = new Promise((resolve) => inPlaywright.route(echo, resolve));
  await inPlaywright.click('button');
  await held;
  await playwright.close();
  await titleIs('2 undefined two');

  const again = await connectCdp(t, '/all');
  const page = await again.attach(await driver.getWindowHandle());
  await bidi.disconnect();
  await driver.findElement(By.css('button')).click();
  await until(async () => (await page.evaluate('document.title')).startsWith('3 undefined'));
});
