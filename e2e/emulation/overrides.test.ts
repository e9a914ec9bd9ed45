import { describe, expect, test } from 'vitest';
import { expectError, useBrowser } from '../harness/index.ts';
import { echoHeaders, openPopup, openWithFrame, POSITION, startWorker } from './pages.ts';

const t = useBrowser();
const set = (command, params, scope = { contexts: [t.context] }) =>
  t.send(`emulation.${command}`, { ...params, ...scope });
const setViewport = (params) => t.send('browsingContext.setViewport', { context: t.context, ...params });
const eventually = (probe) => expect.poll(probe, { timeout: 10_000 });
const DEFAULT = { userContexts: ['default'] };
const SIZE = '[innerWidth, innerHeight, devicePixelRatio]';
const ZONE = 'Intl.DateTimeFormat().resolvedOptions().timeZone';
const LOCALE = 'Intl.DateTimeFormat().resolvedOptions().locale';
const matches = (query, context = t.context) => t.evaluate(`matchMedia('(${query})').matches`, context);

describe('scopes', () => {
  const agent = (context = t.context) => t.evaluate('navigator.userAgent', context);

  test('a context beats its user context, which beats the global value, in later tabs too', async () => {
    const real = await agent();
    await set('setUserAgentOverride', { userAgent: 'tab' });
    await set('setUserAgentOverride', { userAgent: 'user context' }, DEFAULT);
    await set('setUserAgentOverride', { userAgent: 'global' }, {});
    const later = await t.newTab();
    expect([await agent(), await agent(later)]).toEqual(['tab', 'user context']);
    await set('setUserAgentOverride', { userAgent: null });
    expect(await agent()).toBe('user context');
    await set('setUserAgentOverride', { userAgent: null }, DEFAULT);
    expect([await agent(), await agent(later)]).toEqual(['global', 'global']);
    await set('setUserAgentOverride', { userAgent: null }, {});
    expect(await agent()).toBe(real);
  });

  test("the last session to set a value wins, and its end brings the other's back", async () => {
    await set('setUserAgentOverride', { userAgent: 'first' });
    const other = await t.connect();
    await other.send('emulation.setUserAgentOverride', { userAgent: 'second' });
    expect(await agent()).toBe('second');
    await other.send('session.end');
    expect(await agent()).toBe('first');
  });

  const EVERYTHING = `[${SIZE}, screen.width, screen.orientation.type, navigator.userAgent, navigator.language,
    navigator.userAgentData.platform, navigator.maxTouchPoints, ${ZONE}, ${LOCALE},
    matchMedia('(forced-colors: active)').matches, matchMedia('(prefers-reduced-motion)').matches]`;

  async function setEverything(session) {
    const contexts = [t.context];
    await Promise.all([
      session.send('browsingContext.setViewport', {
        context: t.context,
        viewport: { width: 321, height: 432 },
        devicePixelRatio: 3,
      }),
      session.send('userAgentClientHints.setClientHintsOverride', {
        contexts,
        clientHints: { platform: 'Plan 9' },
      }),
      ...Object.entries({
        setScreenSettingsOverride: { screenArea: { width: 111, height: 222 } },
        setScreenOrientationOverride: {
          screenOrientation: { natural: 'portrait', type: 'portrait-secondary' },
        },
        setUserAgentOverride: { userAgent: 'other' },
        setLocaleOverride: { locale: 'fr-CA' },
        setTimezoneOverride: { timezone: 'Asia/Tokyo' },
        setTouchOverride: { maxTouchPoints: 3 },
        setForcedColorsModeThemeOverride: { theme: 'dark' },
        setMediaFeaturesOverride: { features: { 'prefers-reduced-motion': 'reduce' } },
      }).map(([command, params]) => session.send(`emulation.${command}`, { contexts, ...params })),
    ]);
  }

  test("a session's end undoes everything in a tab that another session keeps attached", async () => {
    const frame = await openWithFrame(t);
    const observe = async () => [await t.evaluate(EVERYTHING), await t.evaluate(EVERYTHING, frame)];
    const before = await observe();
    const other = await t.connect();
    await setEverything(other);
    const during = await observe();
    for (const index of [0, 1])
      during[index].forEach((value, at) => void expect(value).not.toEqual(before[index][at]));
    await other.send('session.end');
    await eventually(observe).toEqual(before);
  });

  test("the last session's end leaves a cross-site frame as it was", async () => {
    const frame = await openWithFrame(t);
    const before = await t.evaluate(EVERYTHING, frame);
    await setEverything(t);
    await t.send('session.end');
    const observe = () => t.chrome.inTarget(frame, `() => ${EVERYTHING}`);
    await eventually(observe).toEqual(before);
  });

  test.each([
    ['browsingContext.setBypassCSP', { bypass: true }, true],
    ['emulation.setForcedColorsModeThemeOverride', { theme: 'light' }, true],
    ['emulation.setGeolocationOverride', { coordinates: { latitude: 1, longitude: 2 } }, true],
    ['emulation.setLocaleOverride', { locale: 'de' }, false],
    ['emulation.setMediaFeaturesOverride', { features: {} }, true],
    ['emulation.setScreenOrientationOverride', { screenOrientation: null }, false],
    ['emulation.setScreenSettingsOverride', { screenArea: null }, false],
    ['emulation.setScriptingEnabled', { enabled: null }, false],
    ['emulation.setScrollbarTypeOverride', { scrollbarType: 'overlay' }, true],
    ['emulation.setTimezoneOverride', { timezone: 'UTC' }, false],
    ['emulation.setTouchOverride', { maxTouchPoints: 1 }, true],
    ['emulation.setUserAgentOverride', { userAgent: 'a' }, true],
    ['emulation.setViewportMetaOverride', { viewportMeta: true }, true],
    ['userAgentClientHints.setClientHintsOverride', { clientHints: {} }, true],
  ])('%s checks its scope', async (method, params, global) => {
    await t.open('<iframe></iframe>');
    const send = (scope) => t.send(method, { ...params, ...scope });
    await expectError(send({ contexts: [t.context], ...DEFAULT }), 'invalid argument', /not both/);
    await expectError(send({ contexts: await t.frames() }), 'invalid argument', /top-level/);
    await expectError(send({ contexts: ['none'] }), 'no such frame');
    await expectError(send({ userContexts: ['none'] }), 'no such user context');
    if (global) expect(await send({})).toEqual({});
    else await expectError(send({}), 'invalid argument', /no global form/);
  });

  test('a bad value or scope is refused, and the value before it stays', async () => {
    await set('setUserAgentOverride', { userAgent: 'good' });
    await set('setTimezoneOverride', { timezone: 'Asia/Tokyo' });
    await set('setLocaleOverride', { locale: 'de' });
    await expectError(
      set('setUserAgentOverride', { userAgent: 'a\r\nCookie: b' }),
      'invalid argument',
      /line break/,
    );
    await expectError(set('setUserAgentOverride', { userAgent: '' }), 'unsupported operation', /empty/);
    await expectError(
      set('setUserAgentOverride', { userAgent: 'x' }, { contexts: [t.context, 'none'] }),
      'no such frame',
    );
    for (const timezone of ['', 'Mars/Olympus', 'Z', '+24:00'])
      await expectError(set('setTimezoneOverride', { timezone }), 'invalid argument', /time zone/);
    for (const locale of ['', 'en_US', 'x-private', 'de,en'])
      await expectError(set('setLocaleOverride', { locale }), 'invalid argument', /language tag/);
    await expectError(set('setTouchOverride', { maxTouchPoints: 17 }), 'unsupported operation', /16/);
    const clientHints = { brands: [{ brand: 'a\nb', version: '1' }] };
    await expectError(
      t.send('userAgentClientHints.setClientHintsOverride', { clientHints }),
      'invalid argument',
      /brands.0.brand/,
    );
    await t.open();
    expect(await t.evaluate(`[navigator.userAgent, ${ZONE}, ${LOCALE}]`)).toEqual([
      'good',
      'Asia/Tokyo',
      'de',
    ]);
  });
});

describe('viewport and screen', () => {
  test('size and pixel ratio are set and reset each for itself, and survive navigation', async () => {
    // The height follows Chrome's own bars as they slide in.
    const [width, , ratio] = await t.evaluate(SIZE);
    const height = expect.toSatisfy((value) => value !== 400);
    await setViewport({ viewport: { width: 300, height: 400 } });
    await setViewport({ devicePixelRatio: 2 });
    await t.open('', { host: 'a.test' });
    expect(await t.evaluate(SIZE)).toEqual([300, 400, 2]);
    await setViewport({ viewport: null });
    expect(await t.evaluate(SIZE)).toEqual([width, height, 2]);
    await setViewport({ devicePixelRatio: null });
    expect(await t.evaluate(SIZE)).toEqual([width, height, ratio]);
  });

  test("a user context's viewport replaces those of its tabs, and reaches new ones", async () => {
    await setViewport({ viewport: { width: 300, height: 400 } });
    await setViewport({ context: undefined, ...DEFAULT, viewport: { width: 250, height: 260 } });
    expect(await t.evaluate('innerWidth')).toBe(250);
    await setViewport({ viewport: { width: 310, height: 400 } });
    expect([await t.evaluate('innerWidth'), await t.evaluate('innerWidth', await t.newTab())]).toEqual([
      310, 250,
    ]);
  });

  test('setViewport refuses a bad scope or size', async () => {
    await expectError(setViewport(DEFAULT), 'invalid argument', /either/);
    await expectError(setViewport({ context: undefined }), 'invalid argument', /either/);
    await expectError(setViewport({ context: await openWithFrame(t) }), 'invalid argument', /top-level/);
    for (const width of [0, 10_000_001])
      await expectError(setViewport({ viewport: { width, height: 5 } }), 'unsupported operation', /viewport/);
  });

  test('the screen reaches the first script of a page and of its cross-site frame', async () => {
    await setViewport({ devicePixelRatio: 2 });
    await set('setScreenSettingsOverride', { screenArea: { width: 1234, height: 567 } });
    await set('setScreenOrientationOverride', {
      screenOrientation: { natural: 'landscape', type: 'portrait-secondary' },
    });
    const frame = await openWithFrame(
      t,
      `<script>seen = [devicePixelRatio, screen.width, screen.height, screen.availWidth, screen.availHeight,
        screen.orientation.type, screen.orientation.angle]</script>`,
    );
    for (const context of [t.context, frame])
      expect(await t.evaluate('seen', context)).toEqual([2, 1234, 567, 1234, 567, 'portrait-secondary', 270]);
  });

  test('a change of orientation fires its event', async () => {
    const frame = await openWithFrame(
      t,
      '<script>turned = new Promise((resolve) => screen.orientation.onchange = () => resolve(screen.orientation.angle))</script>',
    );
    await set('setScreenOrientationOverride', {
      screenOrientation: { natural: 'portrait', type: 'landscape-primary' },
    });
    for (const context of [t.context, frame]) expect(await t.evaluate('turned', context)).toBe(90);
  });

  test('the viewport meta tag counts only when it is turned on', async () => {
    await setViewport({ viewport: { width: 400, height: 400 } });
    await t.open('<meta name=viewport content="width=800">');
    const width = () => t.evaluate('document.documentElement.clientWidth');
    expect(await width()).toBe(400);
    await set('setViewportMetaOverride', { viewportMeta: true });
    await eventually(width).toBe(800);
    await set('setViewportMetaOverride', { viewportMeta: null });
    await eventually(width).toBe(400);
  });

  test('the mobile text layout lets text-size-adjust count', async () => {
    const html = '<p id=text style="font-size: 10px; text-size-adjust: 200%">Words';
    const size = (context = t.context) => t.evaluate('getComputedStyle(text).fontSize', context);
    await t.open(html);
    expect(await size()).toBe('10px');
    await set('setTextLayoutModeOverride', { textLayoutMode: 'mobile' });
    expect(await size()).toBe('20px');
    await t.open(`${html}<iframe src="${t.server.page(html)}"></iframe>`);
    const [frame] = await t.frames();
    expect([await size(), await size(frame)]).toEqual(['20px', '20px']);
    await set('setTextLayoutModeOverride', { textLayoutMode: null });
    expect(await size()).toBe('10px');
  });

  test('with the viewport meta tag and the mobile text layout, a page is laid out as on a phone', async () => {
    await setViewport({ viewport: { width: 393, height: 659 }, devicePixelRatio: 3 });
    await set('setTextLayoutModeOverride', { textLayoutMode: 'mobile' });
    await set('setViewportMetaOverride', { viewportMeta: true });
    await t.open('<meta name=viewport content="width=device-width">Words');
    await eventually(() => t.evaluate('[innerWidth, visualViewport.scale]')).toEqual([393, 1]);
    await t.open('Words');
    await eventually(() => t.evaluate('document.documentElement.clientWidth')).toBe(980);
  });

  test('overlay scrollbars take no room in a page or a cross-site frame made later, and classic ones do', async () => {
    const tall = '<div style="height: 9000px"></div>';
    const takeRoom = (context) => t.evaluate('innerWidth > document.documentElement.clientWidth', context);
    await t.open(tall);
    for (const scrollbarType of ['overlay', 'classic']) {
      await set('setScrollbarTypeOverride', { scrollbarType });
      await eventually(() => takeRoom(t.context)).toBe(scrollbarType === 'classic');
      const frame = await openWithFrame(t, tall);
      // A cross-site frame can load before it has a size.
      await eventually(() => t.evaluate('innerWidth', frame)).toBe(300);
      expect(await takeRoom(frame)).toBe(scrollbarType === 'classic');
    }
  });
});

describe('media', () => {
  test('every feature that is accepted reaches the page and its cross-site frame', async () => {
    const frame = await openWithFrame(t);
    const features = {
      'color-gamut': 'rec2020',
      'forced-colors': 'active',
      'prefers-color-scheme': 'dark',
      'prefers-contrast': 'less',
      'prefers-reduced-motion': 'reduce',
      'prefers-reduced-transparency': 'reduce',
    };
    for (const [name, value] of Object.entries(features)) {
      expect(await matches(`${name}: ${value}`)).toBe(false);
      await set('setMediaFeaturesOverride', { features: { [name]: value, hover: null } });
      for (const context of [t.context, frame])
        expect(await matches(`${name}: ${value}`, context)).toBe(true);
      await set('setMediaFeaturesOverride', { features: null });
    }
  });

  test('a feature that Chrome cannot emulate is named, and nothing is applied', async () => {
    const features = { 'prefers-color-scheme': 'dark', monochrome: 2 };
    await expectError(
      set('setMediaFeaturesOverride', { features }),
      'unsupported operation',
      /emulate monochrome/,
    );
    expect(await matches('prefers-color-scheme: dark')).toBe(false);
  });

  test("forced colours replace the page's own, by theme", async () => {
    const frame = await openWithFrame(t, '<body style="color: red">');
    for (const [theme, color] of [
      ['dark', 'rgb(255, 255, 255)'],
      ['light', 'rgb(0, 0, 0)'],
      [null, 'rgb(255, 0, 0)'],
    ]) {
      await set('setForcedColorsModeThemeOverride', { theme });
      for (const context of [t.context, frame])
        expect(await t.evaluate('getComputedStyle(document.body).color', context)).toBe(color);
    }
  });
});

describe('identity and region', () => {
  const probe = () =>
    `({ agent: navigator.userAgent, platform: navigator.userAgentData.platform, languages: navigator.languages,
      locale: ${LOCALE}, zone: ${ZONE},
      sent: ((headers) => [headers['user-agent'], headers['accept-language']])(${echoHeaders(t)}) })`;
  const EMULATED = {
    agent: 'Agent/1',
    platform: 'Plan 9',
    languages: ['de-CH'],
    locale: 'de-CH',
    zone: 'Asia/Tokyo',
    sent: ['Agent/1', 'de-CH'],
  };
  async function emulate(on) {
    await set('setUserAgentOverride', { userAgent: on ? 'Agent/1' : null });
    await set('setLocaleOverride', { locale: on ? 'DE-ch' : null });
    await set('setTimezoneOverride', { timezone: on ? 'Asia/Tokyo' : null });
    const clientHints = on ? { platform: 'Plan 9' } : null;
    await t.send('userAgentClientHints.setClientHintsOverride', { contexts: [t.context], clientHints });
  }

  test('they reach pages, cross-site frames and workers made later, and leave them again', async () => {
    await t.open();
    const real = await t.evaluate(probe());
    await emulate(true);
    const from = t.server.requests.length;
    const frame = await openWithFrame(t);
    const documents = t.server.requests.slice(from).filter(({ path }) => path !== '/favicon.ico');
    expect(documents.map(({ headers }) => headers['user-agent'])).toEqual(['Agent/1', 'Agent/1']);
    const workers = [
      await startWorker(t, 'dedicated', probe()),
      await startWorker(t, 'dedicated', probe(), frame),
      await startWorker(t, 'service', probe()),
    ];
    const observe = async () => [
      await t.evaluate(probe()),
      await t.evaluate(probe(), frame),
      ...(await Promise.all(workers.map(({ now }) => now()))),
    ];
    expect(workers.map(({ first }) => first)).toEqual(Array(3).fill(EMULATED));
    expect(await observe()).toEqual(Array(5).fill(EMULATED));
    await emulate(false);
    expect(await observe()).toEqual(Array(5).fill(real));
  });

  test.each(['dedicated', 'shared', 'service'])('they reach a %s worker that is running', async (kind) => {
    await t.open();
    const worker = await startWorker(t, kind, probe());
    await emulate(true);
    // This finds a shared worker at once.
    await t.send('script.getRealms');
    await eventually(worker.now).toEqual(EMULATED);
  });

  test('client hints are merged with the real ones, which a user agent alone leaves as they are', async () => {
    await t.open();
    const hints = `(({ 'sec-ch-ua': a, 'sec-ch-ua-mobile': b, 'sec-ch-ua-platform': c }) => [a, b, c])(${echoHeaders(t)})`;
    const real = await t.evaluate(hints);
    await set('setUserAgentOverride', { userAgent: 'Agent/1' });
    expect(await t.evaluate(hints)).toEqual(real);
    const clientHints = { brands: [{ brand: 'Brand', version: '7' }], mobile: true, model: 'Slab' };
    await t.send('userAgentClientHints.setClientHintsOverride', { clientHints });
    expect(await t.evaluate(hints)).toEqual(['"Brand";v="7"', '?1', real[2]]);
    expect(await t.evaluate("navigator.userAgentData.getHighEntropyValues(['model'])")).toMatchObject(
      clientHints,
    );
  });

  test("the hints' platform is navigator.platform while it is set", async () => {
    await t.open();
    const real = await t.evaluate('navigator.platform');
    await t.send('userAgentClientHints.setClientHintsOverride', { clientHints: { platform: 'Slate' } });
    expect(await t.evaluate('navigator.platform')).toBe('Slate');
    await t.send('userAgentClientHints.setClientHintsOverride', { clientHints: null });
    expect(await t.evaluate('navigator.platform')).toBe(real);
  });

  test("they reach the first script of a data: page, and a popup's later documents", async () => {
    await set('setUserAgentOverride', { userAgent: 'Agent/1' }, DEFAULT);
    await t.navigate('data:text/html,<script>seen = navigator.userAgent</script>');
    expect(await t.evaluate('seen')).toBe('Agent/1');
    await t.open();
    const url = t.server.page();
    await t.navigate(url, await openPopup(t));
    expect(t.server.requestsFor(url)[0].headers['user-agent']).toBe('Agent/1');
  });

  test('a time zone may be an offset', async () => {
    await set('setTimezoneOverride', { timezone: '-0330' });
    expect(await t.evaluate(`[${ZONE}, new Date().getTimezoneOffset()]`)).toEqual(['-03:30', 210]);
  });

  test.each([
    ['setLocaleOverride', 'locale', LOCALE, 'it', 'es'],
    ['setTimezoneOverride', 'timezone', ZONE, 'Asia/Tokyo', 'Europe/Rome'],
  ])('%s lets two tabs of one process agree, but not differ', async (command, name, expression, one, two) => {
    await t.open();
    const popup = await openPopup(t);
    await set(command, { [name]: one });
    await expectError(
      set(command, { [name]: two }, { contexts: [popup] }),
      'unsupported operation',
      /process/,
    );
    await set(command, { [name]: one }, { contexts: [popup] });
    await set(command, { [name]: two }, { contexts: [popup, t.context] });
    expect(await t.evaluate(expression, popup)).toBe(two);
    await set(command, { [name]: null });
    await eventually(() => t.evaluate(expression, popup)).toBe(two);
    await set(command, { [name]: two });
    await t.send('browsingContext.close', { context: popup });
    await eventually(() => t.evaluate(expression)).toBe(two);
  });
});

describe('switches', () => {
  test('a position, or the lack of one, reaches a page that has the permission, and its frame', async () => {
    const url = await t.open(
      `<iframe allow=geolocation src="${t.server.page('', { host: '127.0.0.1' })}"></iframe>`,
    );
    await t.send('permissions.setPermission', {
      descriptor: { name: 'geolocation' },
      state: 'granted',
      origin: new URL(url).origin,
    });
    const coordinates = {
      latitude: 47.5,
      longitude: -8.25,
      accuracy: 3,
      altitude: 400,
      altitudeAccuracy: 5,
      heading: 90,
      speed: 2,
    };
    await set('setGeolocationOverride', { coordinates });
    for (const context of [t.context, ...(await t.frames())])
      expect(await t.evaluate(POSITION, context)).toEqual(coordinates);
    await set('setGeolocationOverride', { coordinates: { latitude: 0, longitude: 0 } });
    expect(await t.evaluate(POSITION)).toEqual({
      latitude: 0,
      longitude: 0,
      accuracy: 1,
      altitude: null,
      altitudeAccuracy: null,
      heading: null,
      speed: null,
    });
    await set('setGeolocationOverride', { error: { type: 'positionUnavailable' } });
    expect(await t.evaluate(POSITION)).toEqual({ code: 2 });
    await expectError(
      set('setGeolocationOverride', { coordinates: { latitude: 0, longitude: 0, altitudeAccuracy: 1 } }),
      'invalid argument',
      /altitude/,
    );
    await expectError(
      set('setGeolocationOverride', { coordinates, error: { type: 'positionUnavailable' } }),
      'invalid argument',
    );
  });

  test('a page that watches its position is told of each new one', async () => {
    const url = await t.open();
    await t.send('permissions.setPermission', {
      descriptor: { name: 'geolocation' },
      state: 'granted',
      origin: new URL(url).origin,
    });
    await set('setGeolocationOverride', { coordinates: { latitude: 1, longitude: 0 } });
    await t.evaluate(
      '(seen = [], navigator.geolocation.watchPosition(({ coords }) => seen.push(coords.latitude)))',
    );
    await eventually(() => t.evaluate('seen')).toEqual([1]);
    await set('setGeolocationOverride', { coordinates: { latitude: 2, longitude: 0 } });
    await eventually(() => t.evaluate('seen')).toEqual([1, 2]);
  });

  async function scriptsRun(options) {
    const frame = await openWithFrame(t, '<script>ran = true</script>', options);
    return [await t.evaluate("'ran' in window"), await t.evaluate("'ran' in window", frame)];
  }

  test("with scripting off, a page's and its frame's scripts do not run, but a client's do", async () => {
    await set('setScriptingEnabled', { enabled: false });
    expect(await scriptsRun()).toEqual([false, false]);
    await set('setScriptingEnabled', { enabled: null });
    expect(await scriptsRun()).toEqual([true, true]);
  });

  test('a content security policy is bypassed in a page and its cross-site frame', async () => {
    const options = { headers: { 'content-security-policy': "script-src 'none'" } };
    await t.send('browsingContext.setBypassCSP', { bypass: true, contexts: [t.context] });
    expect(await scriptsRun(options)).toEqual([true, true]);
    await t.send('browsingContext.setBypassCSP', { bypass: null, contexts: [t.context] });
    expect(await scriptsRun(options)).toEqual([false, false]);
  });

  test('touch points reach a page and its cross-site frame', async () => {
    await set('setTouchOverride', { maxTouchPoints: 5 });
    const frame = await openWithFrame(t);
    for (const context of [t.context, frame])
      expect(await t.evaluate("[navigator.maxTouchPoints, 'ontouchstart' in window]", context)).toEqual([
        5,
        true,
      ]);
  });
});
