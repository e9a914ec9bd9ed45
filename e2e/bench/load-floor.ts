/** What Chrome charges any extension for the calls that Tabwire needs. No code of Tabwire's runs here, and no client. */
import { loadTrial } from './bystander.ts';
import type { Cleanup } from './cleanup.ts';
import { compare } from './compare.ts';
import type { Trial } from './measure.ts';
import { RESOURCES } from './pages.ts';
import { type Server, startPlainChrome } from './sides.ts';
import { ratioTable } from './suite.ts';

/** Each adds to those before it. */
const STEPS = {
  empty: 'An empty extension',
  permission: 'It has the permission for request rules',
  rule: 'It has a rule that changes a header of other requests',
  attached: 'It is attached, with `Page` and `Runtime` on',
  network: 'It has `Network` on, and drops the events',
  fetch: 'It pauses each request, and continues it at once',
  bodies: 'It reads each body',
};

/** Runs in the extension's worker. */
async function take(steps: string[]): Promise<void> {
  if (steps.includes('rule'))
    await chrome.declarativeNetRequest.updateSessionRules({
      addRules: [
        {
          id: 1,
          condition: { initiatorDomains: [chrome.runtime.id], resourceTypes: ['main_frame'] },
          action: { type: 'modifyHeaders', requestHeaders: [{ header: 'a', operation: 'set', value: 'b' }] },
        },
      ],
    });
  if (!steps.includes('attached')) return;
  const [{ id: tabId }] = await chrome.tabs.query({ active: true });
  await chrome.debugger.attach({ tabId }, '1.3');
  chrome.debugger.onEvent.addListener((tab, method, { requestId }) => {
    if (method === 'Fetch.requestPaused')
      chrome.debugger.sendCommand(tab, 'Fetch.continueRequest', { requestId });
    if (method === 'Network.loadingFinished' && steps.includes('bodies'))
      chrome.debugger.sendCommand(tab, 'Network.getResponseBody', { requestId });
  });
  await chrome.debugger.sendCommand({ tabId }, 'Page.enable');
  await chrome.debugger.sendCommand({ tabId }, 'Runtime.enable');
  if (steps.includes('network')) await chrome.debugger.sendCommand({ tabId }, 'Network.enable');
  if (steps.includes('fetch')) await chrome.debugger.sendCommand({ tabId }, 'Fetch.enable');
}

export async function loadFloor(
  cleanup: Cleanup,
  server: Server,
  headed: boolean,
  repetitions: number,
): Promise<string> {
  const steps: string[] = [];
  const trials: Trial[] = [];
  for (const step of Object.keys(STEPS)) {
    steps.push(step);
    const permissions = steps.includes('permission')
      ? ['debugger', 'declarativeNetRequestWithHostAccess']
      : ['debugger'];
    const chrome = await startPlainChrome(cleanup, headed, permissions);
    trials.push(await loadTrial({ chrome }, server, cleanup));
    await chrome.inWorker(take, steps);
  }
  const title = `Loading ${RESOURCES} resources, without Tabwire`;
  return ratioTable(title, Object.values(STEPS), await compare(trials, repetitions));
}
