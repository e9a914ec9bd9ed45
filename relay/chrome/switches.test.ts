import { expect, test } from 'vitest';
import { chromeSwitches, mergePreferences } from './switches.ts';

test("a client's switches add to ours, and cannot take the extension away", () => {
  const args = ['disable-features=Mine', '--disable-extensions', '--lang=fi'];
  const switches = chromeSwitches(
    [],
    { args, excludeSwitches: ['disable-popup-blocking', 'remote-debugging-pipe'] },
    '/p',
    1,
  );
  expect(switches.filter((each) => each.startsWith('--disable-features'))).toEqual([
    expect.stringMatching(/Translate.*,Mine$/),
  ]);
  expect(switches).toEqual(
    expect.arrayContaining(['--lang=fi', '--remote-debugging-pipe', '--user-data-dir=/p']),
  );
  expect(switches).not.toContain('--disable-extensions');
  expect(switches).not.toContain('--disable-popup-blocking');
});

test("preferences, dotted or nested, are set beside the profile's own", () => {
  const merged = mergePreferences(
    { a: { kept: 1 }, n: { kept: 1 } },
    { 'a.b.c': 2, n: { 'site.test,*': 3 }, '__proto__.x': 4 },
  );
  expect(merged).toMatchObject({ a: { kept: 1, b: { c: 2 } }, n: { kept: 1, 'site.test,*': 3 } });
  expect({}.x).toBeUndefined();
});

test('the question before http: sites is off, unless the client or the profile has it on', () => {
  const key = 'https_first_balanced_mode_enabled';
  const on = { [key]: true };
  const merged = [mergePreferences({}, {}), mergePreferences(on, {}), mergePreferences({}, on)];
  expect(merged.map((prefs) => prefs[key])).toEqual([false, true, true]);
});
