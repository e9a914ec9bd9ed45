import { chromium } from 'playwright-core';
import { onTestFinished } from 'vitest';
import { CdpClient } from './client.ts';

export const cdpUrl = (t, path = '') => t.relay.url.replace(/session$/, `cdp${path}`);

/** A bare client, which leaves when the test ends. */
export async function connectCdp(t, path = '') {
  const client = await CdpClient.connect(cdpUrl(t, path));
  onTestFinished(() => client.close());
  return client;
}

export async function connectPlaywright(t, path = '') {
  const browser = await chromium.connectOverCDP(cdpUrl(t, path));
  onTestFinished(() => browser.close());
  const [context] = browser.contexts();
  return { browser, context };
}

/** A tab that the person opens, and a way to run a function in it without Tabwire. */
export async function usersTab(t, html = '', options = {}) {
  const url = t.server.page(`<title>Mine</title>${html}`, { host: 'mine.test' });
  const { targetId } = await t.chrome.cdp('Target.createTarget', { url, ...options });
  await t.chrome.findTarget((target) => target.targetId === targetId && target.title === 'Mine');
  return { targetId, url, run: (fn) => t.chrome.inTarget(targetId, fn) };
}
