/**
 * For an isolated world. Chrome clones an event's detail into the page's world, with that world's real prototypes.
 * Seen in Chrome 156; test: e2e/script/evaluate.test.ts, "gives back every kind of local value".
 */
export function sendSamples(event: string): void {
  dispatchEvent(new CustomEvent(event, { detail: [new Map(), new Set(), new Date()] }));
}
