/**
 * Two relays behind a real Selenium Grid on the loopback, each with a session that uses HTTP and BiDi through it.
 * It needs Java, so it is no part of `npm test`:
 *
 *     npm run build && npx tsx e2e/classic/grid.ts PATH/selenium-server.jar
 */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { Builder, By } from 'selenium-webdriver';
import { FileDetector } from 'selenium-webdriver/remote/index.js';
import { remote } from 'webdriverio';
import { HOST_RULES } from '../harness/chrome.ts';
import { removeFolder, temporaryFolder, until } from '../harness/processes.ts';
import { CLI, startRelay } from '../harness/relay.ts';
import { startServer } from '../harness/server.ts';
import { ProcessGroup } from '../wpt/process.ts';

const START_MS = 180_000;
const CAPABILITIES = { browserName: 'chrome', 'goog:chromeOptions': { args: [HOST_RULES] } };

const [jar] = process.argv.slice(2);
if (!jar || !existsSync(jar)) {
  console.error('Give the path of a Selenium Server 4 jar.');
  process.exit(2);
}

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

const cleanups = [];
const [hubPort, publishPort, subscribePort, ...nodePorts] = await freePorts(5);
const hubUrl = `http://127.0.0.1:${hubPort}`;
const status = async (url) => (await (await fetch(`${url}/status`)).json()).value;

function startSelenium(role, port, ...args) {
  const loopback = ['--host', '127.0.0.1', '--bind-host', 'true', '--port', String(port)];
  const bus = [
    '--publish-events',
    `tcp://127.0.0.1:${publishPort}`,
    '--subscribe-events',
    `tcp://127.0.0.1:${subscribePort}`,
  ];
  const java = new ProcessGroup(
    ['java', '-jar', jar, role, ...loopback, ...bus, '--tracing', 'false', ...args],
    {
      verbose: !!process.env.DEBUG,
    },
  );
  cleanups.push(() => java.stop());
}

async function startNode(port) {
  const relay = await startRelay({ args: ['--launch', '--headless', '--max-sessions', '1'] });
  cleanups.push(() => relay.stop());
  const config = join(relay.home, 'node.toml');
  const env = { ...process.env, TABWIRE_HOME: relay.home };
  writeFileSync(config, execFileSync(process.execPath, [CLI, 'grid-config'], { env }));
  startSelenium('node', port, '--config', config, '--grid-url', hubUrl);
  return relay;
}

async function checkSelenium(page, folder) {
  const driver = await new Builder()
    .disableEnvironmentOverrides()
    .usingServer(hubUrl)
    .withCapabilities({ ...CAPABILITIES, webSocketUrl: true })
    .build();
  cleanups.push(() => driver.quit());
  const socket = (await driver.getCapabilities()).get('webSocketUrl');
  assert.equal(new URL(socket).port, String(hubPort), `The BiDi socket must be the Grid's`);
  const logged = [];
  await driver.script().addConsoleMessageHandler(({ text }) => logged.push(text));
  await driver.get(page);
  writeFileSync(join(folder, 'note.txt'), 'uploaded');
  driver.setFileDetector(new FileDetector());
  await driver.findElement(By.css('input')).sendKeys(join(folder, 'note.txt'));
  await until(() => logged.includes('uploaded'));
  console.log(`Selenium: an upload over HTTP, and a console event over ${socket}`);
}

async function checkWebdriverio(page) {
  const browser = await remote({
    hostname: '127.0.0.1',
    port: hubPort,
    logLevel: 'silent',
    capabilities: CAPABILITIES,
  });
  cleanups.push(() => browser.deleteSession());
  const socket = browser.capabilities.webSocketUrl;
  assert.equal(new URL(socket).port, String(hubPort), `The BiDi socket must be the Grid's`);
  await browser.url(page);
  assert.equal(await browser.$('h1').getText(), 'Through the Grid');
  assert.equal((await browser.browsingContextGetTree({})).contexts[0].url, page);
  console.log(`WebdriverIO: an element's text over HTTP, and the context tree over ${socket}`);
}

try {
  const folder = temporaryFolder('grid');
  cleanups.push(() => removeFolder(folder));
  const server = await startServer();
  cleanups.push(() => server.stop());
  startSelenium('hub', hubPort);
  await until(() => status(hubUrl).catch(() => {}), START_MS);
  const relays = await Promise.all(nodePorts.map(startNode));
  // A busy hub answers with an error in place of its nodes.
  const joined = async () =>
    (await status(hubUrl)).nodes?.filter(({ availability }) => availability === 'UP');
  await until(async () => (await joined())?.length === 2, START_MS);
  console.log(`Two relays have joined the Grid at ${hubUrl}`);

  const page = server.page(
    '<h1>Through the Grid</h1><input type=file onchange="files[0].text().then(console.log)">',
  );
  await checkSelenium(page, folder);
  await checkWebdriverio(page);
  const ready = await Promise.all(relays.map(async ({ httpUrl }) => (await status(httpUrl)).ready));
  assert.deepEqual(ready, [false, false], 'Each relay must have one of the sessions');
  console.log('Each relay served one session');
} finally {
  for (const cleanup of cleanups.reverse()) await Promise.resolve(cleanup()).catch(console.error);
}
