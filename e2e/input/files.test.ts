import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { expectError, until, useBrowser } from '../harness/index.ts';
import { removeFolder, temporaryFolder } from '../harness/processes.ts';
import { click, mouse, perform, recorder } from './actions.ts';

const t = useBrowser();
const OPENED = 'input.fileDialogOpened';
const folder = temporaryFolder('files');
afterAll(() => removeFolder(folder));
const [one, two] = ['one', 'two'].map((name) => {
  writeFileSync(join(folder, name), `text of ${name}`);
  return join(folder, name);
});
const setFiles = async (expression, files, context = t.context) =>
  t.send('input.setFiles', { context, element: await t.remote(expression, context), files });
const INPUT = `<input id=input type=file multiple>${recorder('input change cancel')}`;

describe('setFiles', () => {
  test('selects files that a cross-site frame can read, cancels on no change, and clears', async () => {
    await t.open(`<iframe src="${t.server.page(INPUT, { host: 'b.test' })}"></iframe>`);
    const [frame] = await t.frames();
    const state = () =>
      t.evaluate(
        'Promise.all([seen.splice(0).join(), ...[...input.files].map((file) => file.text())])',
        frame,
      );
    await setFiles('input', [one, two], frame);
    expect(await state()).toEqual(['input,change', 'text of one', 'text of two']);
    await setFiles('input', [two, one], frame);
    expect(await state()).toEqual(['cancel', 'text of one', 'text of two']);
    await setFiles('input', [], frame);
    expect(await state()).toEqual(['input,change']);
  });

  test('refuses what cannot take the files', async () => {
    await t.open(
      '<input id=text><input id=single type=file><fieldset disabled><input id=off type=file></fieldset>',
    );
    await expectError(setFiles('text', [one]), 'unable to set file input', /type="file"/);
    await expectError(setFiles('off', [one]), 'unable to set file input', /disabled/);
    await expectError(setFiles('single', [one, two]), 'unable to set file input', /multiple/);
    await expectError(setFiles('document', [one]), 'no such element');
    await expectError(setFiles('1', [one], 'none'), 'no such frame');
    await expectError(
      t.send('input.setFiles', { context: t.context, element: { sharedId: 'none' }, files: [] }),
      'no such node',
    );
  });

  test('is answered though the page opens a prompt on the change', async () => {
    const patient = await t.connect({ unhandledPromptBehavior: { default: 'ignore' } });
    const context = await patient.newTab();
    await patient.navigate(t.server.page('<input id=input type=file onchange="alert()">'), context);
    await patient.send('input.setFiles', {
      context,
      element: await patient.remote('input', context),
      files: [one],
    });
    await patient.send('browsingContext.handleUserPrompt', { context });
  });
});

describe('a file dialog', () => {
  test('is reported with its frame and an element that takes files', async () => {
    await t.open(`<iframe src="${t.server.page(INPUT, { host: 'b.test' })}"></iframe>`);
    const [frame] = await t.frames();
    const input = await t.remote('input', frame);
    const [info] = (
      await t.waitForEvents([{ event: OPENED }], () => perform(t, mouse(click(input)), frame))
    ).flat();
    expect(info).toEqual({
      context: frame,
      userContext: 'default',
      multiple: true,
      element: { sharedId: input.sharedId },
    });
    await t.send('input.setFiles', { context: frame, element: info.element, files: [one] });
    expect(await t.evaluate('input.files[0].name', frame)).toBe('one');
  });

  const PICK = 'showOpenFilePicker().catch((error) => error.message)';

  test('is dismissed by the file handler, and has no element if a script opened it', async () => {
    const strict = await t.connect({ unhandledPromptBehavior: { file: 'dismiss' } });
    strict.context = await strict.newTab();
    await strict.navigate(t.server.page(INPUT));
    const events = await strict.record([OPENED], async () => {
      expect(await strict.evaluate(PICK, strict.context, { userActivation: true })).toMatch(/Intercepted/);
    });
    expect(events.map(({ params }) => params)).toEqual([
      { context: strict.context, userContext: 'default', multiple: false },
    ]);
    const cancel = 'new Promise((resolve) => { input.oncancel = (e) => resolve(e.type); input.click() })';
    expect(await strict.evaluate(cancel, strict.context, { userActivation: true })).toBe('cancel');
  });

  test('is left to the user in a tab that no session uses', async () => {
    await t.send('session.end');
    const strict = await t.connect({ unhandledPromptBehavior: { file: 'dismiss' } });
    await strict.send('session.subscribe', { events: [OPENED] });
    const url = t.server.page();
    let targetId;
    await strict.waitForEvents(
      [{ event: 'browsingContext.load', where: (load) => load.url === url }],
      async () => {
        ({ targetId } = await t.chrome.cdp('Target.createTarget', { url }));
      },
    );
    const { sessionId } = await t.chrome.cdp('Target.attachToTarget', { targetId, flatten: true });
    // The gesture comes first, as the request for the dialog could overtake it on the way to the browser process.
    await t.chrome.cdp('Runtime.evaluate', { expression: '0', userGesture: true }, sessionId);
    const options = { expression: PICK, awaitPromise: true };
    // Headless Chrome plays a user who closes the dialog.
    expect((await t.chrome.cdp('Runtime.evaluate', options, sessionId)).result.value).toMatch(/user aborted/);
  });
});

// Last, because it changes the extension for good.
test('setFiles names the setting that it needs when that is off', async () => {
  const extensionId = await t.chrome.inWorker(() => chrome.runtime.id);
  const { targetId } = await t.chrome.cdp('Target.createTarget', { url: 'chrome://extensions' });
  await until(() => t.chrome.inTarget(targetId, () => !!globalThis.chrome?.developerPrivate));
  await t.chrome.inTarget(
    targetId,
    async (id) => {
      await chrome.developerPrivate.updateProfileConfiguration({ inDeveloperMode: true });
      await chrome.developerPrivate.updateExtensionConfiguration({ extensionId: id, fileAccess: false });
    },
    extensionId,
  );
  await t.client.closed;
  const next = await t.connect();
  const context = await next.newTab();
  await next.navigate(t.server.page(INPUT), context);
  const params = { context, element: await next.remote('input', context), files: [one] };
  await expectError(
    next.send('input.setFiles', params),
    'unsupported operation',
    /Allow access to file URLs/,
  );
}, 60_000);
