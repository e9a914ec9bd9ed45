import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { commandSchemas, eventSchemas, rules } from './generated/schemas.ts';
import { gapsOf } from './generator/gaps.ts';
import { readPublished } from './generator/published.ts';
import { extractCddl } from './generator/source.ts';

const folder = join(
  dirname(createRequire(import.meta.url).resolve('webdriver-bidi-protocol/package.json')),
  'src/gen',
);
const source = readdirSync(folder)
  .filter((file) => file !== 'mapping.ts')
  .map((file) => readFileSync(join(folder, file), 'utf8'))
  .join('\n');
const ours = { rules, commands: commandSchemas, events: eventSchemas };
const published = readPublished(source);

test('webdriver-bidi-protocol has no command, event, field or fixed value that we lack', () => {
  expect(gapsOf(published, ours)).toEqual([]);
});

test('each of its commands and events is checked', () => {
  const methods = [...source.matchAll(/method: '([\w.]+)'/g)].map(([, method]) => method);
  expect(methods.length).toBeGreaterThan(100);
  expect(gapsOf(published, { rules, commands: {}, events: {} }).sort()).toEqual(methods.sort());
});

test.each([
  ['maxHeight?: JsUint;', 'maxDepth?: JsUint;', 'browsingContext.captureScreenshot.imageSize.maxDepth'],
  [
    "TextLayoutMode = 'mobile'",
    "TextLayoutMode = 'tv'",
    'emulation.setTextLayoutModeOverride.textLayoutMode = "tv"',
  ],
  ["type: 'box';", "type: 'box'; element: string;", 'browsingContext.captureScreenshot.clip(box).element'],
  ['name: string | null;', 'nick: string;', 'bluetooth.requestDevicePromptUpdated.devices[].nick'],
])('a change of %s to %s is found', (from, to, gap) => {
  expect(gapsOf(readPublished(source.replaceAll(from, to)), ours)).toContain(gap);
});

test("the CDDL of one end is taken from the spec's source", () => {
  const block = (ends, text) => `<pre class="cddl" data-cddl-module="${ends}">${text}</pre>`;
  const document = [
    block('local-cddl', 'a'),
    '<pre>b</pre>',
    block('local-cddl,remote-cddl', 'c =&gt; d'),
  ].join('');
  expect(['local', 'remote'].map((end) => extractCddl(document, end))).toEqual(['a\nc => d', 'c => d']);
});
