const { names, timeout } = require('./settings.json');

const escaped = (name) => name.replaceAll(' › ', ' ').replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
const fileOf = (name) => name.split(' › ')[0];

module.exports = {
  testDir: 'tests/page',
  // Loading a file costs more than most cases.
  testMatch: names && [...new Set(names.map(fileOf))],
  grep: names?.map((name) => new RegExp(`(^| )${escaped(name)}( @\\S+)*$`)),
  timeout,
  expect: { timeout: 10_000 },
  workers: 1,
  reporter: './reporter.cjs',
  snapshotPathTemplate: '{testDir}/{testFileDir}/{testFileName}-snapshots/{arg}-chromium{ext}',
  updateSnapshots: 'none',
  use: { channel: 'chromium' },
};
