import type { Frame } from '../../../browser/frames/frame.ts';
import { containerOf, nextPaint } from '../../../browser/frames/geometry.ts';
import { callInPage, objectFromPage, type PageObject } from '../../../browser/frames/page-call.ts';
import { ignoreGone } from '../../../cdp/errors.ts';
import { harmless } from '../../../log.ts';
import { reveal, type Undo, undo } from '../../../page/capture/arrange.ts';
import { type Rect, viewOf } from '../../../page/capture/view.ts';
import { captureRect } from './camera.ts';
import { contains, intersection } from './rect.ts';
import type { Patch } from './stitch.ts';

/** Each costs a scroll and a few frames. */
const MAX_FRAMES_TO_DRAW = 20;

export function undoLater(changes: AsyncDisposableStack, change: PageObject<Undo> | undefined): void {
  if (!change) return;
  changes.use(change);
  changes.defer(() => callInPage(change.realm, undo, change).catch(ignoreGone));
}

/**
 * Chrome does not draw a frame that is scrolled out of sight.
 * Seen in Chrome 156; test: e2e/capture/pictures.test.ts, "takes a frame from".
 */
export async function bringIntoView(frame: Frame, changes: AsyncDisposableStack): Promise<void> {
  const { parent } = frame;
  if (!parent) return;
  await bringIntoView(parent, changes);
  using container = await containerOf(frame, parent);
  undoLater(changes, await objectFromPage(container.realm, reveal, container));
}

/**
 * Chrome leaves a frame of another process blank while it is out of sight, so each is pictured while in view.
 * Seen in Chrome 156; test: e2e/capture/pictures.test.ts, "draws a cross-site frame far down".
 */
export async function pictureDistantFrames(top: Frame, area: Rect): Promise<Patch[]> {
  const patches: Patch[] = [];
  for (const child of [...top.children]) {
    const distant = [...child.subtree()].filter(({ target }) => target !== top.target);
    if (!distant.length || patches.length === MAX_FRAMES_TO_DRAW) continue;
    using container = await containerOf(child, top).catch(
      harmless('A frame that has gone is not in the picture'),
    );
    if (!container) continue;
    const { element, viewport } = await callInPage(container.realm, viewOf, container);
    if (typeof element !== 'object') continue;
    const part = intersection(element, area);
    if (!part.width || !part.height || contains(viewport, part)) continue;

    await using changes = new AsyncDisposableStack();
    undoLater(changes, await objectFromPage(container.realm, reveal, container));
    await nextPaint(top);
    await Promise.all(distant.map(nextPaint));
    const view = await callInPage(container.realm, viewOf, null);
    const rect = intersection(part, view.viewport);
    if (rect.width && rect.height)
      patches.push({ rect, png: await captureRect(top, view, rect, { format: 'png' }) });
  }
  return patches;
}
