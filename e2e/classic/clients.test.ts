import { Builder, By, until as conditions, error } from 'selenium-webdriver';
import { AddInterceptParameters } from 'selenium-webdriver/bidi/addInterceptParameters.js';
import { Network } from 'selenium-webdriver/bidi/network.js';
import { BytesValue } from 'selenium-webdriver/bidi/networkTypes.js';
import { ProvideResponseParameters } from 'selenium-webdriver/bidi/provideResponseParameters.js';
import { FileDetector } from 'selenium-webdriver/remote/index.js';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { remote } from 'webdriverio';
import { until, useBrowser } from '../harness/index.ts';
import { removeFolder, temporaryFolder } from '../harness/processes.ts';
import { runExample } from './examples.ts';
import { signInSite } from './site.ts';

const t = useBrowser({ session: false });
const folder = temporaryFolder('upload');
afterAll(() => removeFolder(folder));

const tabUrls = async () =>
  (await t.chrome.cdp('Target.getTargets')).targetInfos
    .filter(({ type }) => type === 'page')
    .map(({ url }) => url)
    .sort();

/** Opens the page that the user is reading, and returns the check that the tabs are as they were. */
async function userIsReading() {
  const url = t.server.page('<title>News</title>');
  await t.chrome.cdp('Target.createTarget', { url });
  await until(async () => (await tabUrls()).includes(url));
  const before = await tabUrls();
  return () => expect.poll(tabUrls).toEqual(before);
}

async function selenium(capabilities = {}) {
  const driver = await new Builder()
    .disableEnvironmentOverrides()
    .usingServer(t.relay.httpUrl)
    .withCapabilities({ browserName: 'chrome', ...capabilities })
    .build();
  onTestFinished(() => driver.quit().catch(() => {}));
  return driver;
}

async function webdriverio(capabilities = {}) {
  const { hostname, port, pathname } = new URL(t.relay.httpUrl);
  const browser = await remote({
    hostname,
    port: Number(port),
    path: pathname,
    logLevel: 'silent',
    connectionRetryCount: 0,
    capabilities: { browserName: 'chrome', ...capabilities },
  });
  onTestFinished(() => browser.deleteSession().catch(() => {}));
  return browser;
}

async function signInWithSelenium(driver, site) {
  await driver.get(site.url);
  await driver.switchTo().frame(driver.findElement(By.css('iframe')));
  await driver.findElement(By.name('user')).clear();
  await driver.findElement(By.name('user')).sendKeys('ada');
  await driver.findElement(By.name('password')).sendKeys('Secret-1!');
  await driver.findElement(By.name('avatar')).sendKeys(site.avatar);
  const button = await driver.findElement(By.css('button'));
  expect([await button.isDisplayed(), await button.getAriaRole(), await button.getAccessibleName()]).toEqual([
    true,
    'button',
    'Sign in',
  ]);
  await button.click();
  const alert = await driver.wait(conditions.alertIsPresent());
  expect(await alert.getText()).toBe('Sign in as ada?');
  await alert.accept();
  await driver.switchTo().defaultContent();
  await driver.wait(conditions.titleIs('Account'));
  expect(await driver.findElement(By.css('h1')).getText()).toBe(site.heading);
  return driver.wait(conditions.elementLocated(By.css('output'))).getText();
}

test('Selenium signs in through a frame, with an upload, an alert, console events and a mocked request', async () => {
  const expectTabsUntouched = await userIsReading();
  const site = signInSite(t.server, folder);
  const driver = await selenium({ webSocketUrl: true, unhandledPromptBehavior: 'ignore' });
  const logged = [];
  await driver.script().addConsoleMessageHandler(({ text }) => logged.push(text));
  const network = await Network(driver);
  await network.addIntercept(
    new AddInterceptParameters('beforeRequestSent').urlStringPattern(site.balanceUrl),
  );
  const answered = new Set();
  await network.beforeRequestSent(async (event) => {
    // Selenium calls this for the request's later events too.
    const { url, request } = event?.request ?? {};
    if (url !== site.balanceUrl || answered.has(request)) return;
    answered.add(request);
    await network.provideResponse(
      new ProvideResponseParameters(request).statusCode(200).body(new BytesValue('string', 'mocked')),
    );
  });

  expect(await signInWithSelenium(driver, site)).toBe('mocked');
  expect(t.server.requestsFor(site.balanceUrl)).toEqual([]);
  expect(logged).toContain('welcome ada');
  await driver.quit();
  await expectTabsUntouched();
});

test('Selenium signs in without BiDi, sending the file as it does to another machine', async () => {
  const driver = await selenium();
  driver.setFileDetector(new FileDetector());
  expect(await signInWithSelenium(driver, signInSite(t.server, folder))).toBe('real');
  const heading = await driver.findElement(By.css('h1'));
  await driver.get(t.server.page());
  await expect(heading.getText()).rejects.toBeInstanceOf(error.StaleElementReferenceError);
});

async function signInWithWebdriverio(browser, site) {
  await browser.url(site.url);
  await browser.switchFrame(browser.$('iframe'));
  await browser.$('[name=user]').setValue('ada');
  await browser.$('[name=password]').setValue('Secret-1!');
  await browser.$('[name=avatar]').addValue(site.avatar);
  await browser.$('button=Sign in').click();
}

async function readAccount(browser, site) {
  await browser.switchFrame(null);
  await browser.waitUntil(async () => (await browser.getTitle()) === 'Account', { interval: 25 });
  expect(await browser.$('h1').getText()).toBe(site.heading);
  return browser.$('output').getText();
}

test('WebdriverIO signs in through a frame, with an upload, an alert, console events and a mocked request', async () => {
  const expectTabsUntouched = await userIsReading();
  const site = signInSite(t.server, folder);
  const browser = await webdriverio();
  expect(browser.isBidi).toBe(true);
  const logged = [];
  await browser.sessionSubscribe({ events: ['log.entryAdded'] });
  browser.on('log.entryAdded', ({ text }) => logged.push(text));
  const mock = await browser.mock(site.balanceUrl);
  mock.respond('mocked', { fetchResponse: false });
  const asked = new Promise((resolve) =>
    browser.on('dialog', (dialog) => resolve(dialog.accept().then(() => dialog.message()))),
  );

  await signInWithWebdriverio(browser, site);
  expect(await asked).toBe('Sign in as ada?');
  expect(await readAccount(browser, site)).toBe('mocked');
  expect(logged).toContain('welcome ada');
  await browser.deleteSession();
  await expectTabsUntouched();
});

test('WebdriverIO signs in without BiDi', async () => {
  const site = signInSite(t.server, folder);
  const browser = await webdriverio({ 'wdio:enforceWebDriverClassic': true });
  await signInWithWebdriverio(browser, site);
  expect(await browser.getAlertText()).toBe('Sign in as ada?');
  await browser.acceptAlert();
  expect(await readAccount(browser, site)).toBe('real');
});

test('WebdriverIO opens, finds and closes its own windows, and finds a replaced element again', async () => {
  const expectTabsUntouched = await userIsReading();
  const browser = await webdriverio();
  await browser.url(t.server.page('<title>First</title><p>old</p>'));
  const paragraph = await browser.$('p');
  await browser.execute(() => void (document.body.innerHTML = '<p>new</p>'));
  expect(await paragraph.getText()).toBe('new');

  await browser.newWindow(t.server.page('<title>Second</title>'), { type: 'tab' });
  expect(await browser.getTitle()).toBe('Second');
  expect(await browser.getWindowHandles()).toHaveLength(2);
  await browser.closeWindow();
  await browser.switchWindow('First');
  expect(await browser.getTitle()).toBe('First');
  await browser.deleteSession();
  await expectTabsUntouched();
});

test.each(['Puppeteer', 'Selenium', 'WebdriverIO'])('the %s example of the docs works', async (client) => {
  const expectTabsUntouched = await userIsReading();
  const page = t.server.page('<h1>Example Domain</h1>');
  expect(await runExample(client, { relayUrl: t.relay.url, page })).toBe('Example Domain\n');
  await expectTabsUntouched();
});
