import { expect, test } from 'vitest';
import { copyCommands } from '../system/clipboard.ts';
import { loadingSteps } from './guide.ts';

test.each([
  ['darwin', /Cmd\+Shift\+G/],
  ['win32', /"Folder" box/],
  ['linux', /Ctrl\+L/],
])('on %s the steps say how to paste the path, and to leave Developer mode on', (os, how) => {
  const steps = loadingSteps(false, '/the/folder', { os });
  expect(steps).toMatch(how);
  expect(steps).toMatch(/Leave it on.*\n +\/the\/folder$/s);
  expect(steps).not.toContain('clipboard');
});

test.each([
  ['darwin', {}, ['pbcopy']],
  ['win32', {}, ['powershell.exe']],
  ['linux', { WAYLAND_DISPLAY: 'w', DISPLAY: ':0' }, ['wl-copy', 'xclip', 'xsel']],
  ['linux', {}, []],
])('on %s with %j the path is copied by %j, and is in no command line', (os, env, programs) => {
  const commands = copyCommands('$(path)', { os, env });
  expect(commands.map(({ program }) => program)).toEqual(programs);
  expect(commands.flatMap(({ args }) => args).join()).not.toContain('(path)');
});
