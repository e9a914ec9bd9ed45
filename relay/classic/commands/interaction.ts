import { randomUUID } from 'node:crypto';
import type { Input } from '../../../shared/protocol/index.ts';
import type { Driver, Routes } from '../driver.ts';
import { ClassicError, unlessInterrupted } from '../errors.ts';
import { keyActions } from '../keys.ts';
import { performInput, waitForLoad, waitForPaint } from '../loading.ts';
import { editing, pointing } from '../page-calls/page-modules.ts';
import { read, text } from '../parameters.ts';
import { elementReference } from '../references.ts';
import { chooseFiles } from './upload.ts';

function perform(driver: Driver, context: string, source: Input.SourceActions): Promise<unknown> {
  return driver.session.send('input.performActions', { context, actions: [source] });
}

function click(sharedId: string): Input.SourceActions {
  return {
    type: 'pointer',
    // With a source of its own, the pointer moves to the element even where the last click left it.
    id: randomUUID(),
    actions: [
      { type: 'pointerMove', x: 0, y: 0, origin: { type: 'element', element: { sharedId } } },
      { type: 'pointerDown', button: 0 },
      { type: 'pointerUp', button: 0 },
    ],
  };
}

export const interactionRoutes: Routes = {
  async 'POST /element/{id}/click'(driver, _, id) {
    const { contexts, pages } = driver;
    const frame = await driver.enterFrame();
    const { tab } = contexts;
    const element = elementReference(id);
    const { isOption, framesMoved } = await driver.call(frame, pointing.prepareClick, element);
    if (framesMoved) await waitForPaint(driver);
    const input = isOption
      ? pages.call(frame, { ...pointing.chooseOption, userActivation: true }, element)
      : perform(driver, frame, click(id));
    await performInput(driver, frame, input);
    if (!tab.closed) await waitForLoad(driver, contexts.path).catch(unlessInterrupted);
  },

  async 'POST /element/{id}/clear'(driver, _, id) {
    const frame = await driver.enterFrame();
    const attempt = (): Promise<boolean> => driver.call(frame, editing.clear, elementReference(id));
    if ((await driver.implicitly(attempt, Boolean).catch(unlessInterrupted)) === false)
      throw new ClassicError(
        'element not interactable',
        'The element is hidden, or cannot be scrolled into view',
      );
  },

  async 'POST /element/{id}/value'(driver, body, id) {
    const keys = read<{ text: string }>(body, { text }).text;
    const frame = await driver.enterFrame();
    const element = elementReference(id);
    const { strictFileInteractability } = driver.session.capabilities;
    const target = await driver.implicitly(
      () => driver.call(frame, editing.prepareKeys, element, keys, strictFileInteractability),
      ({ kind }) => kind !== 'not interactable',
    );
    switch (target.kind) {
      case 'not interactable':
        throw new ClassicError(
          'element not interactable',
          'The element cannot take keys: it is hidden, disabled or not focusable',
        );
      case 'files':
        return chooseFiles(driver, frame, id, keys.split('\n'), target);
      case 'widget':
        return performInput(driver, frame, driver.pages.call(frame, editing.setWidget, element, keys));
      case 'keyboard':
        return performInput(
          driver,
          frame,
          perform(driver, frame, { type: 'key', id: 'tabwire:keys', actions: keyActions(keys) }),
        );
    }
  },
};
