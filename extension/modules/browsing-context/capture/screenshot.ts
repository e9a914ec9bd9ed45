import { BidiError } from '../../../../shared/errors.ts';
import type { BrowsingContext } from '../../../../shared/protocol/index.ts';
import type { Frame } from '../../../browser/frames/frame.ts';
import { inUtilityWorld, nextPaint } from '../../../browser/frames/geometry.ts';
import { resolveNode } from '../../../browser/frames/nodes.ts';
import { callInPage, objectFromPage } from '../../../browser/frames/page-call.ts';
import type { Realm } from '../../../browser/frames/realm.ts';
import { keepLayout } from '../../../page/capture/arrange.ts';
import { type Rect, type View, viewOf } from '../../../page/capture/view.ts';
import { holdActive } from '../../input/hold-active.ts';
import { bringIntoView, pictureDistantFrames, undoLater } from './arrange.ts';
import { captureRect, captureTab, type Encoding, unable } from './camera.ts';
import { fitted } from './image.ts';
import { contains, intersection, moved } from './rect.ts';
import { captureByScrolling, patched } from './stitch.ts';

type Parameters = BrowsingContext.CaptureScreenshotParameters;

/** As for a canvas, a type that cannot be written gives a PNG. */
function encodingOf({ type, quality }: BrowsingContext.ImageFormat = { type: 'image/png' }): Encoding {
  const format = (['jpeg', 'webp'] as const).find((name) => type.toLowerCase() === `image/${name}`);
  return format ? { format, quality: quality && Math.round(quality * 100) } : { format: 'png' };
}

function areaOf(view: View, { origin = 'viewport', clip }: Parameters): Rect {
  if (view.element === 'not an element')
    throw new BidiError('no such element', 'The clip is a node, but not an element');
  const whole = view[origin];
  const corner = origin === 'viewport' ? { x: whole.x - view.leftBar, y: whole.y } : whole;
  const rect = intersection(whole, clip?.type === 'box' ? moved(clip, corner) : (view.element ?? whole));
  if (rect.width && rect.height) return rect;
  throw unable(clip ? `The clip is empty, or outside the ${origin}` : `The ${origin} has no size`);
}

async function capture(frame: Frame, realm: Realm, params: Parameters): Promise<string> {
  const { clip } = params;
  const encoding = encodingOf(params.format);
  await using changes = new AsyncDisposableStack();
  using node = clip?.type === 'element' ? await resolveNode(realm, clip.element.sharedId) : null;
  const view = await callInPage(realm, viewOf, node);
  let rect = areaOf(view, params);
  const inView = contains(view.viewport, rect);

  if (frame.parent) {
    await bringIntoView(frame, changes);
    // A capture waits for a new picture from the tab's own process only.
    await nextPaint(frame.tab.top);
    await nextPaint(frame);
    if (!inView) return await captureByScrolling(frame, realm, view, rect, encoding);
  } else if (!inView) {
    const patches = await pictureDistantFrames(frame, rect);
    if (!view.fillsWindow) undoLater(changes, await objectFromPage(realm, keepLayout));
    if (node) rect = areaOf(await callInPage(realm, viewOf, node), params);
    if (patches.length)
      return await patched(
        { rect, png: await captureRect(frame, view, rect, { format: 'png' }) },
        patches,
        encoding,
      );
  }
  return await captureRect(frame, view, rect, encoding);
}

/** https://w3c.github.io/webdriver-bidi/#command-browsingContext-captureScreenshot */
export async function screenshot(frame: Frame, params: Parameters): Promise<string> {
  const { imageSize, format, ...area } = params;
  if (imageSize?.maxWidth || imageSize?.maxHeight)
    return await fitted(await screenshot(frame, area), imageSize, encodingOf(format));
  using _active = holdActive(frame.tab);
  if (!frame.parent && !params.clip && params.origin !== 'document')
    return await captureTab(frame.tab, encodingOf(params.format));
  return await inUtilityWorld(frame, (realm) => capture(frame, realm, params));
}
