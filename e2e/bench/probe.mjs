// Loaded into the relay by the soak run, which asks on one signal for a reading and on the other for a collection first.
const report = () => {
  const peakRss = process.resourceUsage().maxRSS * 1024;
  process.stderr.write(`\nmemory ${JSON.stringify({ ...process.memoryUsage(), peakRss })}\n`);
};
process.on('SIGWINCH', report);
process.on('SIGUSR2', () => {
  globalThis.gc();
  // Buffers are released a turn after the collection that finds them.
  setImmediate(() => {
    globalThis.gc();
    report();
  });
});
