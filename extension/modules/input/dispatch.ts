/** Sends input to a page, around the ways in which a drag can crash the whole browser. */

import type { Protocol } from 'devtools-protocol';
import { within } from '../../../shared/async.ts';
import { DEADLINES } from '../../../shared/deadlines.ts';
import { BidiError } from '../../../shared/errors.ts';
import type { Target } from '../../browser/targets/target.ts';
import type { InputEvent } from './events.ts';

type MouseEvent = Protocol.Input.DispatchMouseEventRequest;

/** The last move in each page where a pointer has moved with a button down. Chrome does not say if that began a drag. */
const lastMoves = new WeakMap<Target, { move: MouseEvent; document: string | undefined }>();

const documentsOf = ({ tab }: Target): Target[] =>
  [...tab.targets].filter(({ kind, crashed }) => (kind === 'page' || kind === 'iframe') && !crashed);

/**
 * Chrome starts a drag some time after it has confirmed the move. After one round trip it has heard of the start, and
 * after the second the page has taken the drag in. Resolves with `false` if the page is busy.
 */
function dragHasBegun(page: Target): Promise<boolean> {
  const roundTrip = (): Promise<unknown> =>
    Promise.allSettled(documentsOf(page).map(({ cdp }) => cdp.send('Runtime.getIsolateId')));
  const begun = roundTrip()
    .then(roundTrip)
    .then(() => true);
  return within(DEADLINES.dragStart, begun, () => false);
}

/**
 * Chrome crashes if the page has not taken the drag in yet.
 * Seen in Chrome 156; test: e2e/input/actions.test.ts, "give up a drag that the page is still taking in".
 */
async function cancelDrag(page: Target): Promise<void> {
  if (!lastMoves.has(page)) return;
  if (!(await dragHasBegun(page)))
    throw new BidiError(
      'unknown error',
      'The drag cannot be canceled while the page or one of its frames is busy',
    );
  lastMoves.delete(page);
  await page.cdp.send('Input.cancelDragging');
}

/**
 * Chrome crashes on a drop in another renderer than the last move reached, so the move is repeated if that may be.
 * Seen in Chrome 156; test: e2e/input/actions.test.ts, "drop on a %s of another site".
 */
async function prepareDrop(page: Target, { x, y }: MouseEvent): Promise<void> {
  const last = lastMoves.get(page);
  if (!last) return;
  await dragHasBegun(page);
  const { move, document } = last;
  const unchanged = move.x === x && move.y === y && document === page.tab.top.loaderId;
  if (!unchanged || documentsOf(page).length > 1)
    await page.cdp.send('Input.dispatchMouseEvent', { ...move, x, y });
  lastMoves.delete(page);
}

export async function dispatch(page: Target, { method, params }: InputEvent): Promise<void> {
  if (method === 'Input.cancelDragging') return cancelDrag(page);
  if (method === 'Input.dispatchMouseEvent') {
    if (params?.type === 'mouseMoved' && (params.buttons || lastMoves.has(page)))
      lastMoves.set(page, { move: params, document: page.tab.top.loaderId });
    if (params?.type === 'mouseReleased') await prepareDrop(page, params);
  }
  await page.cdp.sendRaw(method, params);
}
