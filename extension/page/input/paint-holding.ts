/**
 * Chrome shows a document, and takes input for it, at its first contentful paint, or else with the first frame that
 * comes 500 ms after it could have been drawn.
 * https://developer.chrome.com/blog/paint-holding
 */
export async function paintHoldingOver(): Promise<void> {
  const HOLDING_MS = 500;
  const hasContent = (): boolean =>
    performance.getEntriesByName('first-contentful-paint', 'paint').length > 0;
  const frame = (): Promise<number> => new Promise((resolve) => requestAnimationFrame(resolve));
  if (hasContent()) return;
  // There are no animation frames while something blocks rendering, and nothing does once the page has loaded.
  await frame();
  const [navigation] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  const end = (navigation?.loadEventEnd || performance.now()) + HOLDING_MS;
  while (!hasContent() && performance.now() < end) await frame();
  if (!hasContent()) await frame().then(frame);
}
