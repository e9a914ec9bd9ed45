/** For an isolated world. Chrome clones an event's detail into the page's world, with that world's real prototypes. */
export function sendSamples(event: string): void {
  dispatchEvent(new CustomEvent(event, { detail: [new Map(), new Set(), new Date()] }));
}
