import { until } from '../harness/index.ts';

/**
 * Opens the real toolbar popup, and plays the person at it with real input events. It closes with `close()`, or when
 * another tab or window takes the focus.
 */
export async function openPopup(chrome) {
  const isPopup = ({ url }) => url.endsWith('/popup.html');
  await until(() =>
    chrome.inWorker(() =>
      globalThis.chrome.action.openPopup().then(
        () => true,
        () => false,
      ),
    ),
  );
  const { targetId } = await chrome.findTarget(isPopup);
  const { sessionId } = await chrome.cdp('Target.attachToTarget', { targetId, flatten: true });
  const cdp = (method, params = {}) => chrome.cdp(method, params, sessionId);

  async function evaluate(fn, ...values) {
    const expression = `(${fn})(...${JSON.stringify(values)})`;
    const { result, exceptionDetails } = await cdp('Runtime.evaluate', {
      expression,
      awaitPromise: true,
      returnByValue: true,
    });
    if (exceptionDetails) throw new Error(exceptionDetails.exception?.description);
    return result.value;
  }

  // biome-ignore lint/performance/useDomNodeTextContent: hidden text must not count
  const text = () => evaluate(() => document.body.innerText);
  await until(() => evaluate(() => document.body?.ariaBusy === 'false'));
  return {
    cdp,
    evaluate,
    text,
    shows: (part) => until(async () => (await text()).includes(part)),
    /** The label of the control that has the focus. */
    focused: () =>
      evaluate(() => {
        const { ariaLabel, labels, textContent } = document.activeElement;
        return (ariaLabel ?? labels?.[0]?.textContent ?? textContent).trim();
      }),
    /** Clicks the button or label whose name starts with `name`. */
    async click(name) {
      const point = await until(() =>
        evaluate((wanted) => {
          const control = [...document.querySelectorAll('button, label')].find(
            (element) =>
              element.checkVisibility() &&
              (element.ariaLabel ?? element.textContent).trim().startsWith(wanted),
          );
          control?.scrollIntoView({ block: 'nearest' });
          const box = control?.getBoundingClientRect();
          return box && box.bottom <= innerHeight && { x: box.x + 8, y: box.y + box.height / 2 };
        }, name),
      );
      const press = (type) =>
        cdp('Input.dispatchMouseEvent', { type, ...point, button: 'left', clickCount: 1 });
      await press('mousePressed');
      // The click may close the popup, which then does not answer.
      press('mouseReleased').catch(() => {});
    },
    async press(key) {
      const [code, typed] = { Tab: [9], Enter: [13, '\r'], ' ': [32, ' '], ArrowRight: [39] }[key];
      for (const type of ['keyDown', 'keyUp']) {
        await cdp('Input.dispatchKeyEvent', { type, key, windowsVirtualKeyCode: code, text: typed });
      }
    },
    async close() {
      await chrome.cdp('Target.closeTarget', { targetId }).catch(() => {});
      await until(async () => !(await chrome.cdp('Target.getTargets')).targetInfos.some(isPopup));
    },
  };
}

/** Clicks these controls in turn, each once the one before has taken effect, and closes the popup. */
export async function inPopup(chrome, ...names) {
  const popup = await openPopup(chrome);
  const stored = () =>
    popup.evaluate(async () => {
      const { local, session } = globalThis.chrome.storage;
      return JSON.stringify([await local.get('settings'), await session.get('sharedTabs')]);
    });
  for (const name of names) {
    const before = await stored();
    await popup.click(name);
    await until(async () => (await stored()) !== before);
  }
  await popup.close();
}

/** Stops the service worker as Chrome does when it is idle, and resolves when a new one runs. */
export async function restartWorker(chrome) {
  await chrome.inWorker(() => (globalThis.old = true));
  await chrome.cdp('Target.closeTarget', { targetId: (await chrome.findWorker()).targetId });
  // Any event that the extension listens to starts it again.
  await until(async () => {
    const { targetId } = await chrome.cdp('Target.createTarget', { url: 'about:blank', background: true });
    await chrome.cdp('Target.closeTarget', { targetId });
    const { targetInfos } = await chrome.cdp('Target.getTargets');
    return (
      targetInfos.some(({ url }) => url.endsWith('/worker.js')) &&
      chrome.inWorker(() => !globalThis.old).catch(() => false)
    );
  });
}
