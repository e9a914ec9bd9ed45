import { expect, test } from 'vitest';
import { whenNotBusy } from './files.ts';

function failing(...codes) {
  return async () => {
    const code = codes.shift();
    if (code) throw Object.assign(new Error(code), { code });
  };
}

test('only Windows tries again, and only for a file that is in use', async () => {
  await expect(whenNotBusy(failing('EPERM', 'EBUSY'), { os: 'win32' })).resolves.toBeUndefined();
  await expect(whenNotBusy(failing('ENOSPC'), { os: 'win32' })).rejects.toThrow('ENOSPC');
  await expect(whenNotBusy(failing('EPERM'), { os: 'linux' })).rejects.toThrow('EPERM');
});
