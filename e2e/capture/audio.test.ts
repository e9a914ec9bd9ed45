import { readFileSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../../shared/client/index.ts';
import { startChrome } from '../harness/chrome.ts';
import { until } from '../harness/processes.ts';
import { startRelay } from '../harness/relay.ts';

// The end of a recording with audio can crash Chrome (docs/input.md), so this one lasts until its Chrome is stopped.
test('a screencast with audio has an Opus track', async () => {
  const relay = await startRelay();
  const chrome = await startChrome({ home: relay.home });
  const client = await connect({ url: relay.url });
  onTestFinished(async () => {
    await chrome.stop();
    await client.close();
    await relay.stop();
  });
  const { context } = await client.send('browsingContext.create', { type: 'tab' });
  const url = 'data:text/html,<marquee>moving</marquee>';
  await client.send('browsingContext.navigate', { context, url, wait: 'complete' });
  const video = { width: 320, height: 320, frameRate: 10 };
  const { path } = await client.send('browsingContext.startScreencast', { context, video, audio: true });
  onTestFinished(() => rmSync(dirname(path), { recursive: true }));
  await until(() => readFileSync(path).includes('moof'));
  expect(readFileSync(path).includes('Opus')).toBe(true);
});
