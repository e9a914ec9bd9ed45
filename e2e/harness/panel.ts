import { until } from './processes.ts';

/**
 * The popup's page in a background tab. Unlike the toolbar popup it stays open whatever takes the focus, so a test
 * can press its buttons at a moment of its choosing.
 */
export async function openPanel(chrome) {
  const url = await chrome.inWorker(() => globalThis.chrome.runtime.getURL('popup.html'));
  const { targetId } = await chrome.cdp('Target.createTarget', { url, background: true });
  const { sessionId } = await chrome.cdp('Target.attachToTarget', { targetId, flatten: true });
  const evaluate = async (fn, ...values) => {
    const expression = `(${fn})(...${JSON.stringify(values)})`;
    const options = { expression, awaitPromise: true, returnByValue: true };
    return (await chrome.cdp('Runtime.evaluate', options, sessionId)).result.value;
  };
  const settings = () =>
    evaluate(async () => (await globalThis.chrome.storage.local.get('settings')).settings ?? {});
  /** Presses the `nth` control whose name starts with `name`, and says whether there is any. */
  const press = (name, nth = 0) =>
    evaluate(
      (wanted, index) => {
        const controls = [...document.querySelectorAll('button, label')].filter(
          (element) =>
            !element.closest('[hidden]') &&
            (element.ariaLabel ?? element.textContent).trim().startsWith(wanted),
        );
        controls[index % controls.length]?.click();
        return controls.length > 0;
      },
      name,
      nth,
    );
  const pressUntil = (name, holds) => until(async () => holds(await settings()) || void (await press(name)));
  await until(() => evaluate(() => document.body?.ariaBusy === 'false'));
  return {
    targetId,
    url,
    press,
    async pause() {
      await until(() => press('Pause'));
      await until(async () => (await settings()).paused);
    },
    async resume() {
      if (!(await settings()).paused) return;
      await until(() => press('Resume'));
      await until(async () => !(await settings()).paused);
    },
    setScope: (scope) =>
      pressUntil(scope === 'all' ? 'All tabs' : 'Only shared tabs', (now) => (now.scope ?? 'all') === scope),
  };
}
