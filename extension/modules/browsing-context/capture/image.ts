import type { BrowsingContext } from '../../../../shared/protocol/index.ts';
import { type Encoding, unable } from './camera.ts';

function tooLarge(error: unknown): never {
  throw error instanceof DOMException ? unable('The area is too large for one image') : error;
}

export function decode(base64: string): Promise<ImageBitmap> {
  return createImageBitmap(new Blob([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))])).catch(
    tooLarge,
  );
}

export async function encode(canvas: OffscreenCanvas, { format, quality }: Encoding): Promise<string> {
  const blob = await canvas
    .convertToBlob({ type: `image/${format}`, quality: quality && quality / 100 })
    .catch(tooLarge);
  const reader = new FileReader();
  await new Promise((resolve) => {
    reader.onloadend = resolve;
    reader.readAsDataURL(blob);
  });
  return String(reader.result).replace(/^.*?,/, '');
}

/** Scales a PNG down, never up. https://github.com/w3c/webdriver-bidi/pull/1145 */
export async function fitted(
  png: string,
  { maxWidth = Infinity, maxHeight = Infinity }: BrowsingContext.ImageSize,
  encoding: Encoding,
): Promise<string> {
  const image = await decode(png);
  try {
    const scale = Math.min(1, maxWidth / image.width, maxHeight / image.height);
    if (scale === 1 && encoding.format === 'png') return png;
    const scaled = (side: number): number => Math.max(1, Math.round(side * scale));
    const canvas = new OffscreenCanvas(scaled(image.width), scaled(image.height));
    const context = canvas.getContext('2d');
    if (!context) throw unable('The area is too large for one image');
    context.imageSmoothingQuality = 'high';
    context.drawImage(image, 0, 0, canvas.width, canvas.height);
    return await encode(canvas, encoding);
  } finally {
    image.close();
  }
}
