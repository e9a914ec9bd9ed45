/** Runs cases of one file under the checkout's Mocha, and reports each as a line of JSON on descriptor 3. */
import { writeSync } from 'node:fs';
import { createRequire, register } from 'node:module';
import { Server } from 'node:net';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { stripVTControlCharacters } from 'node:util';
import { connectInsteadOfLaunch } from './connect.mjs';

const { checkout, file, url, chrome, timeout, leftOut, only, done } = JSON.parse(process.argv[2]);
const report = (message) => writeSync(3, `${JSON.stringify(message)}\n`);
const textOf = (error) => stripVTControlCharacters(String(error?.message ?? error)).slice(0, 600);

// The suite's servers would listen on every interface.
const { listen } = Server.prototype;
Server.prototype.listen = function (...args) {
  return listen.apply(this, args.length === 1 && args[0] === 0 ? [0, '127.0.0.1'] : args);
};

register('./loader.mjs', import.meta.url, {
  data: { checkout: pathToFileURL(join(checkout, '/')).href, main: import.meta.resolve('puppeteer-core') },
});
connectInsteadOfLaunch(url, chrome);
// The suite insists on a program that exists, though nothing starts it.
Object.assign(process.env, { PUPPETEER_PROTOCOL: 'webDriverBiDi', BINARY: process.execPath });

const Mocha = createRequire(join(checkout, 'test/'))('mocha');
const { mochaHooks } = await import(pathToFileURL(join(checkout, 'test/src/mocha-utils.ts')).href);
const mocha = new Mocha({ timeout, rootHooks: mochaHooks, reporter: class {} });
mocha.suite.emit('pre-require', globalThis, file, mocha);
describe.withDebugLogs = describe;
await import(pathToFileURL(join(checkout, 'test/src', file)).href);

const names = new Map();
function choose(suite) {
  suite.tests = suite.tests.filter((test) => {
    let name = test.fullTitle();
    while ([...names.values()].includes(name)) name += ' (again)';
    names.set(test, name);
    const excluded = leftOut.some((pattern) => new RegExp(pattern).test(test.fullTitle()));
    return !excluded && !test.isPending() && !done.includes(name) && (only?.includes(name) ?? true);
  });
  // A browser takes longer to start and to quit than a case may.
  for (const hook of [...suite._beforeAll, ...suite._afterAll]) hook.timeout(4 * timeout);
  return [...suite.tests, ...suite.suites.flatMap(choose)];
}
const waiting = choose(mocha.suite);
report({ planned: waiting.length });
if (!waiting.length) process.exit();

function settle(test, status, error) {
  if (!waiting.includes(test)) return;
  waiting.splice(waiting.indexOf(test), 1);
  report({ name: names.get(test), status, text: error && textOf(error) });
}

// Mocha would blame whichever case runs next for a promise that an earlier one left behind.
const runner = mocha.run(() => process.exit());
process.removeAllListeners('unhandledRejection').on('unhandledRejection', () => {});
let current;
runner.on('test', (test) => {
  current = test;
});
runner.on('pass', (test) => settle(test, 'pass'));
runner.on('pending', (test) => settle(test, 'skip'));
runner.on('fail', (runnable, error) => {
  const status = /^Timeout of|timed out\. Increase/.test(error.message) ? 'timeout' : 'fail';
  if (runnable.type === 'test') {
    const spoiled = /^(Browser has disconnected|Previous state was not cleared)/.test(error.message);
    if (spoiled && waiting.length < runner.total) process.exit();
    return settle(runnable, status, error);
  }
  // After a failed hook Mocha drops the rest of its suite. The runner starts anew for what is left.
  if (runnable.title.startsWith('"before each')) settle(current, status, error);
  if (runnable.title.startsWith('"before all'))
    runnable.parent.eachTest((test) => settle(test, status, error));
  process.exit();
});
