import { expect, test } from 'vitest';
import { pathOfUrl } from './guard.ts';

test.each([
  ['linux', 'file://localhost/a%20b/100%', '/a b/100%'],
  ['darwin', 'file:///Users/me/a%2Fb?x#y', '/Users/me/a/b'],
  ['win32', 'file:///C:/Users/me/a%20b', 'C:\\Users\\me\\a b'],
  ['win32', 'file://host/share/x', '\\\\host\\share\\x'],
])('on %s, %s is the path %s', (platform, url, path) => expect(pathOfUrl(url, platform)).toBe(path));
