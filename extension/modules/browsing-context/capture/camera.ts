import { deferred, ignore, within } from '../../../../shared/async.ts';
import { DEADLINES, inSeconds } from '../../../../shared/deadlines.ts';
import { BidiError } from '../../../../shared/errors.ts';
import type { Frame } from '../../../browser/frames/frame.ts';
import { placementOf } from '../../../browser/frames/geometry.ts';
import type { Tab } from '../../../browser/tabs/tab.ts';
import { CdpError, ignoreGone } from '../../../cdp/errors.ts';
import type { CdpParams, CdpSession } from '../../../cdp/session.ts';
import { harmless } from '../../../log.ts';
import type { Rect, View } from '../../../page/capture/view.ts';
import { boundsOf, contains, cornersOf, moved } from './rect.ts';

/** Chrome has no event for a window that it does not draw. */
const NUDGE_AFTER_MS = 200;
const MAX_DOCUMENTS = 10;

type Options = CdpParams<'Page.captureScreenshot'>;

export interface Encoding {
  format: 'png' | 'jpeg' | 'webp';
  /** From 0 to 100. */
  quality?: number;
}

export const unable = (why: string): BidiError => new BidiError('unable to capture screen', why);

/**
 * A minimised window gives no picture until something films it.
 * Seen in Chrome 156; test: e2e/capture/pictures.test.ts, "takes a minimised window".
 */
async function nudged<T>(cdp: CdpSession, taken: Promise<T>): Promise<T> {
  const early = await within(NUDGE_AFTER_MS, taken, ignore);
  if (early) return early;
  // Chrome refuses this while a client films the tab, and that is then not ours to stop.
  const filming = cdp
    .send('Page.startScreencast', { maxWidth: 1, maxHeight: 1 })
    .then(() => true, harmless('The screenshot may come without filming'));
  try {
    return await within(DEADLINES.screenshot, taken, () => {
      throw unable(`Chrome has not drawn the page for ${inSeconds(DEADLINES.screenshot)}`);
    });
  } finally {
    const stopped = filming
      .then((ours) => (ours ? cdp.sendWhenActive('Page.stopScreencast') : undefined))
      .catch(ignoreGone);
    await within(NUDGE_AFTER_MS, stopped, ignore);
  }
}

/**
 * Chrome never answers a capture that a new document has overtaken. Then this gives `undefined`.
 * Seen in Chrome 156; test: e2e/overtaken.test.ts, "a dialog that holds up the next document, %s".
 */
async function captureOnce(cdp: CdpSession, options: Options): Promise<string | undefined> {
  const overtaken = deferred<{ data: undefined }>();
  using listeners = new DisposableStack();
  listeners.defer(
    cdp.on('Page.frameNavigated', ({ frame }) => frame.parentId || overtaken.resolve({ data: undefined })),
  );
  const taken = cdp.sendWhenActive('Page.captureScreenshot', { ...options, optimizeForSpeed: true });
  const { data } = await nudged(cdp, Promise.race([taken, overtaken.promise])).catch((error: unknown) => {
    throw error instanceof CdpError
      ? unable(`Chrome took no screenshot (${error.message}). Is the area too large?`)
      : error;
  });
  return data;
}

export async function captureTab(tab: Tab, options: Options): Promise<string> {
  for (let tries = 0; tries < MAX_DOCUMENTS; tries++) {
    const data = await captureOnce(tab.top.requireTarget().cdp, options);
    if (data === '') throw unable(`The area is too large for the format ${options?.format}`);
    if (data) return data;
  }
  throw unable('The page keeps navigating before Chrome has drawn it');
}

/** Captures a rectangle of a frame's document. In a child frame it must be in view there. */
export async function captureRect(frame: Frame, view: View, rect: Rect, encoding: Encoding): Promise<string> {
  const { tab } = frame;
  const [{ cssVisualViewport: visual, cssLayoutViewport: layout }, placement] = await Promise.all([
    tab.top.requireTarget().cdp.send('Page.getLayoutMetrics'),
    frame.parent && placementOf(frame),
  ]);
  const shown = { x: visual.pageX, y: visual.pageY, width: visual.clientWidth, height: visual.clientHeight };
  let area = rect;
  if (frame.parent) {
    if (!placement) throw unable(`The frame ${frame.id} is hidden, or has no size`);
    const corners = cornersOf(moved(rect, view.scroll, -1)).map((corner) => placement.toTab(corner));
    area = moved(boundsOf(corners), shown);
  }
  // A clip starts at the top left of all that can be scrolled to, as the layout viewport's rounded position does.
  // Seen in Chrome 156; test: e2e/capture/pictures.test.ts, "takes an element, a box and the document of".
  const overflow = (fromCorner: number, scroll: number): number =>
    fromCorner - scroll < 1 ? 0 : Math.round(fromCorner - scroll);
  const { x, y } = moved(area, {
    x: overflow(layout.pageX, visual.pageX - visual.offsetX),
    y: overflow(layout.pageY, visual.pageY - visual.offsetY),
  });
  // A clip is measured before the tab's zoom. Chrome cuts off fractions of its size, and hangs on a size of 0.
  // Seen in Chrome 156; test: e2e/capture/pictures.test.ts, "clips to a box or an element".
  const { zoom = 1 } = visual;
  const [width = 1, height = 1] = [area.width, area.height].map((side) =>
    Math.max(1, Math.round(side * zoom)),
  );
  return captureTab(tab, {
    ...encoding,
    clip: { x: x * zoom, y: y * zoom, width, height, scale: 1 },
    // This resizes the page for a moment, so it is only for what needs it.
    captureBeyondViewport: !contains(shown, area),
  });
}
