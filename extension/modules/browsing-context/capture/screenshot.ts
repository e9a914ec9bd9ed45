import { BidiError } from '../../../../shared/errors.ts';
import type { BrowsingContext } from '../../../../shared/protocol/index.ts';
import type { Frame } from '../../../browser/frame.ts';
import { inUtilityWorld, nextPaint } from '../../../browser/geometry.ts';
import { resolveNode } from '../../../browser/nodes.ts';
import { callInPage } from '../../../browser/page-call.ts';
import { viewOf } from '../../../page/capture/view.ts';
import { holdActive } from '../../input/hold-active.ts';
import { captureRect, captureTab, type Encoding, unable } from './camera.ts';
import { contains, intersection, moved } from './rect.ts';
import { captureByScrolling } from './stitch.ts';

/** As for a canvas, a type that cannot be written gives a PNG. */
function encodingOf({ type, quality }: BrowsingContext.ImageFormat = { type: 'image/png' }): Encoding {
  const format = (['jpeg', 'webp'] as const).find((name) => type.toLowerCase() === `image/${name}`);
  return format ? { format, quality: quality && Math.round(quality * 100) } : { format: 'png' };
}

export async function screenshot(
  frame: Frame,
  { origin = 'viewport', clip, format }: BrowsingContext.CaptureScreenshotParameters,
): Promise<string> {
  const { tab } = frame;
  const encoding = encodingOf(format);
  using _active = holdActive(tab);
  // A capture waits for a new frame from the tab's own process only.
  if (frame.target !== tab.top.target) await nextPaint(frame);
  return await inUtilityWorld(frame, async (realm) => {
    using node = clip?.type === 'element' ? await resolveNode(realm, clip.element.sharedId) : null;
    const view = await callInPage(realm, viewOf, node);
    if (view.element === 'not an element')
      throw new BidiError('no such element', 'The clip is a node, but not an element');
    const whole = view[origin];
    const rect = intersection(whole, clip?.type === 'box' ? moved(clip, whole) : (view.element ?? whole));
    if (!rect.width || !rect.height)
      throw unable(clip ? `The clip is empty, or outside the ${origin}` : `The ${origin} has no size`);
    if (!frame.parent && !clip && origin === 'viewport' && view.fillsWindow)
      return await captureTab(tab, encoding);
    if (frame.parent && !contains(view.viewport, rect))
      return await captureByScrolling(frame, realm, view, rect, encoding);
    return await captureRect(frame, view, rect, encoding);
  });
}
