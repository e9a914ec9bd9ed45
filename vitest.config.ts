import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{shared,extension,relay,e2e}/**/*.test.ts'],
    globalSetup: ['e2e/harness/build.ts'],
    setupFiles: ['e2e/harness/log-check.ts'],
    testTimeout: 30_000,
    hookTimeout: 60_000,
    // Each e2e file runs a browser.
    maxWorkers: 2,
  },
});
