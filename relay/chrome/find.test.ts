import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { findChrome } from './find.ts';

test.runIf(process.platform === 'linux')(
  'BROWSER_BIN comes first, then a program on PATH, by channel',
  () => {
    const folder = mkdtempSync(join(tmpdir(), 'tabwire-test-path-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    mkdirSync(join(folder, 'google-chrome'));
    writeFileSync(join(folder, 'google-chrome-stable'), '', { mode: 0o644 });
    for (const name of ['chromium', 'google-chrome-beta'])
      writeFileSync(join(folder, name), '', { mode: 0o755 });
    vi.stubEnv('PATH', folder).stubEnv('BROWSER_BIN', '');
    expect([findChrome(), findChrome('beta')]).toEqual([
      join(folder, 'chromium'),
      join(folder, 'google-chrome-beta'),
    ]);
    vi.stubEnv('BROWSER_BIN', '/mine');
    expect(findChrome('beta')).toBe('/mine');
  },
);
