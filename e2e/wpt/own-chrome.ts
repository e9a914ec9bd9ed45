/**
 * A remote end as a user has it: a relay without the link, and a headed Chrome that it did not start. The tests take
 * every tab that they see for their own, so the user's tabs are open, but not shared. The arguments are Chrome's.
 */
import { spawn, spawnSync } from 'node:child_process';
import { startChrome } from '../harness/chrome.ts';
import { startDisplay } from '../harness/display.ts';
import { openPanel } from '../harness/panel.ts';
import { temporaryFolder } from '../harness/processes.ts';
import { startRelay } from '../harness/relay.ts';
import { startServer } from '../harness/server.ts';

const given = process.argv.slice(2);
if (given.includes('--verbose')) process.env.DEBUG = '1';
const [display, server, relay] = await Promise.all([
  startDisplay('1600x1200'),
  startServer(),
  startRelay({ args: ['--no-auth'] }),
]);
// Without a window manager no window is ever maximized, minimized or focused.
if (!spawnSync('openbox', ['--version']).error)
  spawn('openbox', { env: { ...process.env, ...display.chrome.env }, stdio: 'ignore' });
const chrome = await startChrome({
  home: relay.home,
  headless: false,
  env: { ...display.chrome.env, HOME: temporaryFolder('user') },
  args: [
    '--ozone-platform=x11',
    '--window-size=1000,800',
    ...given.filter((arg) => !/^--(headless|verbose)/.test(arg)),
  ],
});
const panel = await openPanel(chrome);
await panel.setScope('shared');
await chrome.cdp('Target.closeTarget', { targetId: panel.targetId });
await chrome.cdp('Target.createTarget', { url: server.page('<title>Mine</title><input autofocus>') });
console.log(relay.url);
