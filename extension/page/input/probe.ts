/** Watches for the release of the key `key`, and keeps it from the page. `stop` tells whether it came. */
export function watchForKey(key: string): { stop(): boolean } {
  // A listener of the page's that was there first may keep the event from ours, but not from this count.
  const count = (): number | undefined => performance.eventCounts.get('keyup');
  const before = count();
  let came = false;
  const listener = (event: KeyboardEvent): void => {
    if (event.key !== key) return;
    came = true;
    event.stopImmediatePropagation();
  };
  addEventListener('keyup', listener, true);
  return {
    stop() {
      removeEventListener('keyup', listener, true);
      return came || count() !== before;
    },
  };
}

export function stopWatching(watch: { stop(): boolean }): boolean {
  return watch.stop();
}
