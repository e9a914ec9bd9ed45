import { readFileSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Recordings } from './recordings.ts';

test('appends keep their order, and only an open recording takes them', async () => {
  const recordings = new Recordings();
  const { path } = await recordings.create('webm');
  onTestFinished(() => rmSync(dirname(path), { recursive: true }));
  const parts = Array.from({ length: 50 }, (_, index) => `${index},`.repeat(index % 2 ? 1 : 5000));
  for (const part of parts) void recordings.append(path, btoa(part));
  await recordings.close(path);
  expect(readFileSync(path, 'utf8')).toBe(parts.join(''));
  expect(() => recordings.append(path, 'AA==')).toThrow(/not an open recording/);
});
