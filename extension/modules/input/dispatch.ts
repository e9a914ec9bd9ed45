/** Sends input to a page. Chrome starts a drag some time after it has confirmed the move that caused it. */
import { within } from '../../../shared/async.ts';
import { BidiError } from '../../../shared/errors.ts';
import type { Target } from '../../browser/target.ts';
import type { InputEvent } from './events.ts';

const DRAG_LIMIT_MS = 1000;

/** The pages in which a pointer has moved with a button down. */
const maybeDragging = new WeakSet<Target>();

/** After one round trip Chrome has heard of the drag's start, and after the second the page has taken the drag in. */
function dragHasBegun({ tab }: Target): Promise<boolean> {
  const documents = [...tab.targets].filter(
    ({ kind, crashed }) => (kind === 'page' || kind === 'iframe') && !crashed,
  );
  const roundTrip = (): Promise<unknown> =>
    Promise.allSettled(documents.map(({ cdp }) => cdp.send('Runtime.getIsolateId')));
  const twice = roundTrip().then(roundTrip);
  return within(
    DRAG_LIMIT_MS,
    twice.then(() => true),
    () => false,
  );
}

export async function dispatch(page: Target, { method, params }: InputEvent): Promise<void> {
  if (method === 'Input.cancelDragging') {
    if (!maybeDragging.delete(page)) return;
    // Canceling a drag that the page has not taken in yet crashes the whole browser.
    if (!(await dragHasBegun(page))) {
      throw new BidiError(
        'unknown error',
        'The drag cannot be canceled while the page or one of its frames is busy',
      );
    }
  } else if (method === 'Input.dispatchMouseEvent') {
    if (params?.type === 'mouseMoved' && params.buttons) maybeDragging.add(page);
    // A release that overtook the start would drop nothing, and leave the drag to the desktop.
    if (params?.type === 'mouseReleased' && maybeDragging.delete(page)) await dragHasBegun(page);
  }
  await page.cdp.sendRaw(method, params);
}
