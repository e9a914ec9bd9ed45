import type { Frame } from '../../../browser/frames/frame.ts';
import { nextPaint } from '../../../browser/frames/geometry.ts';
import { callInPage } from '../../../browser/frames/page-call.ts';
import type { Realm } from '../../../browser/frames/realm.ts';
import { ignoreGone } from '../../../cdp/errors.ts';
import { jumpTo, type Rect, type View, viewOf } from '../../../page/capture/view.ts';
import { captureRect, type Encoding, unable } from './camera.ts';
import { decode, encode } from './image.ts';
import { contains, intersection } from './rect.ts';

const MAX_TILES = 200;

function* tilesOf(rect: Rect, { width, height }: Rect): Generator<Rect> {
  for (let y = rect.y; y < rect.y + rect.height; y += height)
    for (let x = rect.x; x < rect.x + rect.width; x += width)
      yield intersection(rect, { x, y, width, height });
}

/**
 * Chrome draws a child frame only where its box is. For more, scroll it, join the pictures, and scroll back.
 * Seen in Chrome 156; test: e2e/capture/pictures.test.ts, "takes a frame from".
 */
export async function captureByScrolling(
  frame: Frame,
  realm: Realm,
  start: View,
  rect: Rect,
  encoding: Encoding,
): Promise<string> {
  const step = {
    ...start.viewport,
    width: Math.floor(start.viewport.width),
    height: Math.floor(start.viewport.height),
  };
  if (!(Math.ceil(rect.width / step.width) * Math.ceil(rect.height / step.height) <= MAX_TILES))
    throw unable(
      `The area is over ${MAX_TILES} times the size of the frame's viewport. Give a smaller clip.`,
    );
  let picture: { canvas: OffscreenCanvas; ratio: number } | undefined;
  try {
    for (const tile of tilesOf(rect, step)) {
      await callInPage(realm, jumpTo, { x: tile.x - start.leftBar, y: tile.y });
      await nextPaint(frame);
      const view = await callInPage(realm, viewOf, null);
      if (!contains(view.viewport, tile)) throw unable('The frame does not scroll to all of the area');
      const image = await decode(await captureRect(frame, view, tile, { format: 'png' }));
      const ratio = picture?.ratio ?? image.width / tile.width;
      const pixels = (length: number): number => Math.round(length * ratio);
      picture ??= { ratio, canvas: new OffscreenCanvas(pixels(rect.width), pixels(rect.height)) };
      picture.canvas.getContext('2d')?.drawImage(image, pixels(tile.x - rect.x), pixels(tile.y - rect.y));
      image.close();
    }
  } finally {
    await callInPage(realm, jumpTo, start.scroll).catch(ignoreGone);
  }
  if (!picture) throw unable('The area is empty');
  return encode(picture.canvas, encoding);
}

/** A picture of a rectangle of the document. */
export interface Patch {
  rect: Rect;
  png: string;
}

/** Draws `patches` over `base`, each at its place. */
export async function patched(base: Patch, patches: Patch[], encoding: Encoding): Promise<string> {
  let canvas: OffscreenCanvas | undefined;
  for (const { rect, png } of [base, ...patches]) {
    const image = await decode(png);
    canvas ??= new OffscreenCanvas(image.width, image.height);
    const ratio = canvas.width / base.rect.width;
    const [x, y] = [rect.x - base.rect.x, rect.y - base.rect.y];
    canvas.getContext('2d')?.drawImage(image, Math.round(x * ratio), Math.round(y * ratio));
    image.close();
  }
  return encode(canvas as OffscreenCanvas, encoding);
}
