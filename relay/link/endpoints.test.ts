import { expect, test, vi } from 'vitest';
import { findEndpoints, guardedEndpoint } from './endpoints.ts';

vi.mock('node:fs/promises', () => ({
  readFile: () => Promise.reject(Object.assign(new Error('guarded'), { code: 'EPERM' })),
}));

test('data folders that the system guards give one guess at the usual port, with the cause', async () => {
  expect(await findEndpoints({}, 'Google Chrome')).toEqual([
    expect.objectContaining({ port: 9222, guess: expect.stringMatching(/EPERM.*--link-port/) }),
  ]);
});

test('only macOS is told of Privacy & Security', () => {
  const told = (os) => guardedEndpoint('/data', 'EPERM', { os }).guess.includes('Privacy & Security');
  expect(['darwin', 'linux', 'win32'].filter(told)).toEqual(['darwin']);
});
