import { expect, test, vi } from 'vitest';
import { callChrome } from './chrome-tabs.ts';

const dragging = () =>
  Promise.reject(new Error('Tabs cannot be edited right now (user may be dragging a tab).'));

test('a call is repeated while the user drags a tab, and not for another failure', async () => {
  const { signal } = new AbortController();
  const call = vi.fn().mockImplementationOnce(dragging).mockResolvedValue('done');
  expect(await callChrome(signal, call)).toBe('done');
  const failing = vi.fn().mockRejectedValue(new Error('No tab with id: 1.'));
  await expect(callChrome(signal, failing)).rejects.toThrow('No tab');
  expect([call, failing].map(({ mock }) => mock.calls.length)).toEqual([2, 1]);
});

test('a call is not repeated once its command has been canceled', async () => {
  const command = new AbortController();
  const call = vi.fn(() => {
    command.abort(new Error('ended'));
    return dragging();
  });
  await expect(callChrome(command.signal, call)).rejects.toThrow('ended');
  expect(call).toHaveBeenCalledTimes(1);
});
