import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { until, useBrowser } from '../harness/index.ts';
import { removeFolder, temporaryFolder } from '../harness/processes.ts';
import { attachment, BEGIN, download, downloadCases, END } from './download-cases.ts';

const profile = temporaryFolder('downloads');
const folder = join(profile, 'saved');
mkdirSync(join(profile, 'Default'));
writeFileSync(
  join(profile, 'Default', 'Preferences'),
  JSON.stringify({
    download: { default_directory: folder },
    profile: { default_content_setting_values: { automatic_downloads: 1 } },
  }),
);
afterAll(() => removeFolder(profile));
const t = useBrowser({ chrome: { profile } });

test.each(Object.keys(downloadCases(t)))('%s', (name) => downloadCases(t, t.context, folder)[name]());

test('downloads of one URL at once each get their own file', async () => {
  let count = 0;
  const url = t.server.route((_, response) =>
    response
      .writeHead(200, { 'content-disposition': `attachment; filename=copy${++count}.txt` })
      .end(`copy${count}.txt`),
  );
  const [begins, ends] = await t.waitForEvents(
    [
      { event: BEGIN, count: 4 },
      { event: END, count: 4 },
    ],
    () => t.open(`<iframe src="${url}"></iframe>`.repeat(4)),
  );
  for (const { download: id, suggestedFilename } of begins)
    expect(readFileSync(ends.find((end) => end.download === id).filepath, 'utf8')).toBe(suggestedFilename);
});

test('a download does not take over a navigation that has nothing to do with it', async () => {
  const slow = t.server.held();
  const file = t.server.held();
  await t.open(`<a download href="${file.url}"></a>`);
  await t.evaluate("document.querySelector('a').click()");
  await file.reached;
  let navigation;
  const { begin } = await download(t, async () => {
    navigation = t.navigate(slow.url);
    await slow.reached;
    file.release('file');
  });
  expect(begin.navigation).toBeNull();
  slow.release('<title>arrived</title>');
  await navigation;
  expect(await t.evaluate('document.title')).toBe('arrived');
});

test("the user's own downloads, and another session's, send no event", async () => {
  const page = t.server.page(
    `<a href="${attachment(t, 'mine', 'private.txt')}"></a><a target=_blank href="${attachment(t, 'mine', 'popup.txt')}"></a>`,
  );
  const { targetId } = await t.chrome.cdp('Target.createTarget', { url: page });
  await until(() => t.chrome.inTarget(targetId, () => document.links.length));
  const other = await t.connect();
  const { begin } = await download(t, async () => {
    for (const [index, name] of ['private.txt', 'popup.txt'].entries()) {
      await t.chrome.inTarget(targetId, (at) => document.links[at].click(), index);
      await until(() => existsSync(join(folder, name)));
    }
    const context = await other.newTab();
    await download(other, () => other.navigate(attachment(t, 'theirs'), context));
    await t.navigate(attachment(t, 'ours', 'ours.txt'));
  });
  expect(begin.suggestedFilename).toBe('ours.txt');
});
