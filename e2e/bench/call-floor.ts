/** The least that single calls can take. No code of Tabwire's runs here. */
import assert from 'node:assert/strict';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { connect } from 'puppeteer-core';
import { WebSocket, WebSocketServer } from 'ws';
import type { Cleanup } from './cleanup.ts';
import { compare } from './compare.ts';
import { type Trial, trial } from './measure.ts';
import { puppeteer } from './puppeteer.ts';
import { ownSocketOf, type Server, startPlainChrome } from './sides.ts';
import { ratioTable } from './suite.ts';

/** Runs in the extension's worker. */
async function forward(port: number): Promise<void> {
  const [{ id: tabId }] = await chrome.tabs.query({ active: true });
  await chrome.debugger.attach({ tabId }, '1.3');
  const socket = new globalThis.WebSocket(`ws://127.0.0.1:${port}`);
  socket.onmessage = async ({ data }) => {
    const { id, method, params } = JSON.parse(data);
    socket.send(JSON.stringify({ id, result: await chrome.debugger.sendCommand({ tabId }, method, params) }));
  };
}

async function ownSocket(cleanup: Cleanup, server: Server, headed: boolean): Promise<WebSocket> {
  const chrome = await startPlainChrome(cleanup, headed);
  const { targetId } = await chrome.cdp('Target.createTarget', { url: server.page('') });
  const socket = new WebSocket(new URL(`/devtools/page/${targetId}`, ownSocketOf(chrome)));
  cleanup.add(() => socket.terminate());
  await once(socket, 'open');
  return socket;
}

async function forwardedSocket(cleanup: Cleanup, server: Server, headed: boolean): Promise<WebSocket> {
  const listener = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  cleanup.add(() => listener.close());
  await once(listener, 'listening');
  const chrome = await startPlainChrome(cleanup, headed, ['debugger']);
  await chrome.cdp('Target.createTarget', { url: server.page('') });
  const connected = once(listener, 'connection');
  await chrome.inWorker(forward, (listener.address() as AddressInfo).port);
  return (await connected)[0];
}

function evaluateTrial(socket: WebSocket): Trial {
  return trial({
    run() {
      socket.send(JSON.stringify({ id: 1, method: 'Runtime.evaluate', params: { expression: '6 * 7' } }));
      return once(socket, 'message');
    },
    check: ([data]) => assert.equal(JSON.parse(String(data)).result.result.value, 42),
  });
}

export async function evaluateFloor(
  cleanup: Cleanup,
  server: Server,
  headed: boolean,
  repetitions: number,
): Promise<string> {
  const sockets = [await ownSocket(cleanup, server, headed), await forwardedSocket(cleanup, server, headed)];
  return ratioTable(
    'One `Runtime.evaluate`, without Tabwire',
    ["On Chromium's own socket", 'Through an extension that only forwards it, with no relay'],
    await compare(sockets.map(evaluateTrial), repetitions),
  );
}

export async function formFloor(
  cleanup: Cleanup,
  server: Server,
  headed: boolean,
  repetitions: number,
): Promise<string> {
  const driven = await puppeteer.start('peer', cleanup, headed);
  const browserWSEndpoint = ownSocketOf(await startPlainChrome(cleanup, headed));
  const direct = await connect({ browserWSEndpoint, defaultViewport: null });
  cleanup.add(() => direct.disconnect());
  const trials: Trial[] = [];
  for (const browser of [driven, direct])
    trials.push(await puppeteer.rows['puppeteer:form'].prepare(browser, server, cleanup));
  return ratioTable(
    "Puppeteer's form, without Tabwire",
    ['Over BiDi, with ChromeDriver', "Over CDP on Chromium's own socket, with no mapper at all"],
    await compare(trials, repetitions),
  );
}
