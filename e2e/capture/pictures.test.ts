import { readdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PDFDocument } from 'pdf-lib';
import { PNG } from 'pngjs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { expectError, until, useBrowser } from '../harness/index.ts';
import { removeFolder, temporaryFolder } from '../harness/processes.ts';

const t = useBrowser();
const [RED, GREEN, BLUE, WHITE] = ['ff0000', '00ff00', '0000ff', 'ffffff'];
const capture = async (params = {}, session = t) =>
  Buffer.from(
    (await session.send('browsingContext.captureScreenshot', { context: session.context, ...params })).data,
    'base64',
  );

/** The size of a screenshot, and the colours of its first and last pixels. */
async function shot(params = {}, session = t) {
  const { width, height, data } = PNG.sync.read(await capture(params, session));
  return [width, height, data.toString('hex', 0, 3), data.toString('hex', data.length - 4, data.length - 1)];
}

const SQUARE = 'position: absolute; width: 40px; height: 20px';
const LONG = `<body style="margin: 0; height: 1000px">
  <div id=red style="${SQUARE}; left: 0; top: 0; background: red"></div>
  <div id=blue style="${SQUARE}; right: 0; top: 980px; background: blue"></div>`;
const box = (x, y, width, height) => ({ type: 'box', x, y, width, height });
const element = async (name, context = t.context) => ({
  type: 'element',
  element: await t.remote(name, context),
});
const viewport = (more = {}) =>
  t.send('browsingContext.setViewport', {
    context: t.context,
    viewport: { width: 400, height: 300 },
    ...more,
  });

describe('captureScreenshot', () => {
  test('takes the viewport where it is scrolled to, or the document, and leaves the page as it was', async () => {
    await viewport();
    await t.open(LONG);
    const width = await t.evaluate('visualViewport.width');
    expect(await shot()).toEqual([400, 300, RED, expect.any(String)]);
    await t.evaluate('scrollTo(0, 700)');
    expect(await Promise.all([shot({ origin: 'document' }), shot({ clip: box(0, 0, 999, 999) })])).toEqual([
      [width, 1000, RED, BLUE],
      [width, 300, WHITE, BLUE],
    ]);
    expect(await t.evaluate('[innerWidth, innerHeight, scrollY, visualViewport.width]')).toEqual([
      400,
      300,
      700,
      width,
    ]);
  });

  test('clips to a box or an element, in device pixels', async () => {
    await viewport({ devicePixelRatio: 2 });
    await t.open(LONG);
    expect(await shot({ clip: box(50, 30, -90, -20) })).toEqual([100, 40, RED, WHITE]);
    expect(await shot({ clip: await element('blue'), origin: 'document' })).toEqual([80, 40, BLUE, BLUE]);
    expect(await shot({ clip: box(0, 0, 10.4, 0.2) })).toEqual([20, 2, RED, RED]);
  });

  test('keeps centred content where it is in a clip beyond the viewport', async () => {
    await t.open(
      '<div id=mid style="margin: 2000px auto; width: 41px; height: 20px; background: red"></div>',
    );
    const { x, y } = await t.evaluate('mid.getBoundingClientRect()');
    expect(await shot({ origin: 'document', clip: box(Math.ceil(x), y, 40, 20) })).toEqual([
      40,
      20,
      RED,
      RED,
    ]);
  });

  test('draws a cross-site frame far down the document, and scrolls back', async () => {
    const inner = t.server.page('<body style="background: blue">', { host: 'b.test' });
    await t.open(
      `<body style="margin: 0"><iframe src="${inner}" style="display: block; border: 0; margin-top: 3000px; width: 100%"></iframe>`,
    );
    expect((await shot({ origin: 'document' })).slice(1)).toEqual([3150, WHITE, BLUE]);
    expect(await t.evaluate('scrollY')).toBe(0);
  });

  test('clips to an element in a tab that the user has zoomed', async () => {
    await t.open(LONG, { host: 'zoomed.test' });
    await t.zoom(1.5);
    await t.evaluate('blue.scrollIntoView()');
    expect(await shot({ clip: await element('blue') })).toEqual([60, 30, BLUE, BLUE]);
    expect(await shot({ clip: await element('red'), origin: 'document' })).toEqual([60, 30, RED, RED]);
  });

  test.each(['localhost', 'b.test'])(
    'takes a frame from %s: its viewport, an element, or all its document',
    async (host) => {
      const inner = t.server.page(`<style>html { scrollbar-width: none }</style>${LONG}`, { host });
      await t.open(
        `<body style="height: 3000px"><iframe src="${inner}" style="margin: 200px 30px; border: 5px solid; padding: 9px; width: 200px; height: 300px"></iframe>`,
      );
      await t.evaluate('scrollTo(0, 150)');
      const [context] = await t.frames();
      expect(await shot({ context })).toEqual([200, 300, RED, WHITE]);
      await t.evaluate('scrollTo(0, 690)', context);
      expect(await shot({ context, clip: await element('blue', context) })).toEqual([40, 10, BLUE, BLUE]);
      expect(await shot({ context, origin: 'document' })).toEqual([200, 1000, RED, BLUE]);
      expect(await t.evaluate('scrollY', context)).toBe(690);
      await t.evaluate('scrollTo(0, 0)', context);
      await t.evaluate('scrollTo(0, 2000)');
      expect(await shot({ context })).toEqual([200, 300, RED, WHITE]);
    },
  );

  test.each([
    ['direction: rtl', 'right', 'top'],
    ['writing-mode: vertical-rl', 'right', 'top'],
    ['writing-mode: vertical-lr; direction: rtl', 'left', 'bottom'],
    ['writing-mode: vertical-rl; direction: rtl', 'right', 'bottom'],
    ['writing-mode: sideways-lr', 'left', 'bottom'],
  ])('takes an element, a box and the document of a page or frame with %s', async (style, side, end) => {
    // Red is at the top left and blue at the bottom right. Green is in view, near where the page starts.
    const html = `<body style="${style}; margin: 0; width: 700px; height: 500px; position: relative">
      <div id=red style="${SQUARE}; left: 0; top: 0; background: red"></div>
      <div id=blue style="${SQUARE}; right: 0; bottom: 0; background: blue"></div>
      <div id=green style="${SQUARE}; ${side}: 60px; ${end}: 50px; background: lime"></div>`;
    const scroll = [side === 'right' ? -30 : 30, end === 'bottom' ? -20 : 20];
    async function check(context) {
      await t.evaluate(`scrollTo(${scroll})`, context);
      const origin = 'document';
      expect(await shot({ context, clip: await element('green', context) })).toEqual([40, 20, GREEN, GREEN]);
      for (const [name, colour] of [
        ['red', RED],
        ['blue', BLUE],
      ])
        expect(await shot({ context, origin, clip: await element(name, context) })).toEqual([
          40,
          20,
          colour,
          colour,
        ]);
      expect(await shot({ context, origin })).toEqual([700, 500, RED, BLUE]);
      expect(await shot({ context, origin, clip: box(660, 480, 99, 99) })).toEqual([40, 20, BLUE, BLUE]);
      const { x, y } = await t.evaluate('green.getBoundingClientRect()', context);
      expect(await shot({ context, clip: box(x, y, 40, 20) })).toEqual([40, 20, GREEN, GREEN]);
      expect(await t.evaluate('[scrollX, scrollY]', context)).toEqual(scroll);
    }
    await viewport();
    await t.open(html);
    await check(t.context);
    await viewport({ viewport: { width: 600, height: 400 } });
    const inner = t.server.page(html, { host: side === 'right' ? 'b.test' : 'localhost' });
    await t.open(
      `<body style="${style}; width: 2000px; height: 2000px"><iframe src="${inner}" width=400 height=300></iframe>`,
    );
    await check((await t.frames())[0]);
  });

  test('scales down to imageSize, in proportion, with any clip, pixel ratio and format', async () => {
    await viewport({ devicePixelRatio: 2 });
    await t.open(`<style>html { scrollbar-width: none }</style>${LONG}`);
    const fit = (imageSize, more = {}) => shot({ imageSize, ...more });
    expect(await fit({ maxWidth: 200 })).toEqual([200, 150, RED, WHITE]);
    expect(await fit({ maxWidth: 200, maxHeight: 100 })).toEqual([133, 100, RED, WHITE]);
    expect(await fit({ maxWidth: 9000 })).toEqual([800, 600, RED, WHITE]);
    expect(await fit({})).toEqual([800, 600, RED, WHITE]);
    expect(await fit({ maxHeight: 500 }, { origin: 'document' })).toEqual([200, 500, RED, BLUE]);
    expect(await fit({ maxWidth: 1 }, { clip: box(0, 0, 40, 2) })).toEqual([1, 1, RED, RED]);
    expect(await fit({ maxHeight: 30 }, { clip: await element('red') })).toEqual([60, 30, RED, RED]);
    const jpeg = await capture({ imageSize: { maxWidth: 40 }, format: { type: 'image/jpeg' } });
    const size = jpeg.indexOf('ffc0', 0, 'hex') + 5;
    expect([jpeg.readUInt16BE(size + 2), jpeg.readUInt16BE(size)]).toEqual([40, 30]);
    await expectError(fit({ maxWidth: 0 }), 'invalid argument', /maxWidth/);
  });

  test('writes JPEG and WebP at a quality, and PNG for any other type', async () => {
    await t.open('Some words to draw. '.repeat(50));
    const as = (type, quality = undefined) => capture({ format: { type, quality } });
    const rough = await as('image/jpeg', 0);
    expect(rough.toString('hex', 0, 2)).toBe('ffd8');
    expect(rough.length).toBeLessThan((await as('image/jpeg', 0.5)).length);
    expect((await as('image/webp')).toString('latin1', 8, 12)).toBe('WEBP');
    expect((await as('image/unknown')).toString('latin1', 1, 4)).toBe('PNG');
  });

  test.each([true, false])(
    'takes a background tab as it is now, with keepTabsActive %s',
    async (keepTabsActive) => {
      const other = await t.connect({ 'tabwire:options': { keepTabsActive } });
      other.context = await other.newTab({ background: true });
      await other.navigate(t.server.page('<body style="background: red">'));
      expect((await shot({}, other)).slice(2)).toEqual([RED, RED]);
      await other.evaluate('document.body.style.background = "blue"');
      expect((await shot({}, other)).slice(2)).toEqual([BLUE, BLUE]);
      expect((await t.chromeTab(other.context)).active).toBe(false);
    },
  );

  test('takes a minimised window', async () => {
    const context = await t.newTab({ type: 'window' });
    await t.navigate(t.server.page('<body style="background: red">'), context);
    const { windowId } = await t.chromeTab(context);
    await t.chrome.inWorker((id) => chrome.windows.update(id, { state: 'minimized' }), windowId);
    await t.evaluate('document.body.style.background = "blue"', context);
    expect((await shot({ context })).slice(2)).toEqual([BLUE, BLUE]);
    expect(await shot({ context, clip: box(5, 5, 20, 10) })).toEqual([20, 10, BLUE, BLUE]);
  });

  test('refuses an empty area and what is no element', async () => {
    await t.open(`${LONG}<iframe hidden></iframe>`);
    await expectError(capture({ clip: box(0, 0, 0, 10) }), 'unable to capture screen', /empty/);
    await expectError(
      capture({ clip: await element('blue') }),
      'unable to capture screen',
      /outside the viewport/,
    );
    await expectError(capture({ context: (await t.frames())[0] }), 'unable to capture screen');
    await expectError(capture({ clip: await element('document') }), 'no such element');
    await expectError(capture({ clip: { type: 'element', element: { sharedId: 'none' } } }), 'no such node');
    await expectError(capture({ context: 'none' }), 'no such frame');
  });
});

describe('print', () => {
  const PAGES = '<p style="break-after: page">page</p>'.repeat(5);
  const print = (params = {}) => t.send('browsingContext.print', { context: t.context, ...params });
  /** The size of each page, in centimetres. */
  const sizes = async (params = {}) =>
    (await PDFDocument.load((await print(params)).data))
      .getPages()
      .map((page) =>
        [page.getWidth(), page.getHeight()].map((points) => Math.round((points / 72) * 2.54)).join('×'),
      );

  test('gives the pages that are asked for, on the paper that is asked for', async () => {
    await t.open(PAGES);
    expect(await sizes()).toEqual(Array(5).fill('22×28'));
    const paper = { page: { width: 10, height: 15 }, orientation: 'landscape' };
    expect(await sizes({ ...paper, pageRanges: ['0-1', 1, ' 4 - '] })).toEqual(Array(3).fill('15×10'));
  });

  test('refuses bad ranges, margins that leave no room, and frames', async () => {
    await t.open(`${PAGES}<iframe></iframe>`);
    await expectError(print({ pageRanges: ['3-2'] }), 'invalid argument', /ends before/);
    await expectError(print({ pageRanges: ['99-'] }), 'invalid argument', /none of the document's pages/);
    await expectError(print({ margin: { top: 28 } }), 'unsupported operation');
    await expectError(print({ context: (await t.frames())[0] }), 'unsupported operation', /whole tabs/);
    await expectError(print({ context: 'none' }), 'no such frame');
  });
});

describe('a screencast', () => {
  const MOVING =
    '<body style="background: red"><script>(function draw(time) { document.body.textContent = time; requestAnimationFrame(draw) })()</script>';
  const stop = (screencast, session = t) => session.send('browsingContext.stopScreencast', { screencast });

  async function start(params = {}, session = t) {
    const video = { width: 320, height: 320, frameRate: 10 };
    const started = await session.send('browsingContext.startScreencast', {
      context: session.context,
      video,
      ...params,
    });
    onTestFinished(() => rmSync(dirname(started.path), { recursive: true }));
    return started;
  }

  const frames = (count, session = t) =>
    session.evaluate(
      `(async () => { for (let i = 0; i < ${count}; i++) await new Promise(requestAnimationFrame) })()`,
    );

  /** Plays the file to its end, and tells its width and whether its last picture is red. */
  async function play(path) {
    const url = t.server.page(readFileSync(path), { type: 'video/mp4' });
    const context = await t.newTab();
    await t.navigate(t.server.page(`<video id=video muted src="${url}"></video>`), context);
    return t.evaluate(
      `new Promise((resolve, reject) => { video.onended = resolve; video.onerror = reject; video.playbackRate = 8; video.play().catch(reject) }).then(() => {
        const canvas = new OffscreenCanvas(video.videoWidth, video.videoHeight).getContext('2d');
        canvas.drawImage(video, 0, 0);
        const [r, g, b] = canvas.getImageData(video.videoWidth / 2, video.videoHeight / 2, 1, 1).data;
        return { width: video.videoWidth, red: r > 200 && g + b < 80 };
      })`,
      context,
    );
  }

  test('is a video that plays, across a navigation to another site', async () => {
    await t.open('first');
    const { screencast, path } = await start({ mimeType: 'video/mp4' });
    await t.open(MOVING, { host: 'b.test' });
    await frames(30);
    expect(await stop(screencast)).toEqual({ path });
    expect(await play(path)).toEqual({ width: 320, red: true });
    await expectError(stop(screencast), 'no such screencast');
  });

  test("of a background tab is completed by its session's end", async () => {
    const other = await t.connect({ 'tabwire:options': { keepTabsActive: false } });
    other.context = await other.newTab({ background: true });
    await other.navigate(t.server.page(MOVING));
    const { screencast, path } = await start({}, other);
    await expectError(stop(screencast), 'no such screencast');
    await frames(30, other);
    await other.send('session.end');
    expect(await play(path)).toEqual({ width: 320, red: true });
  });

  test('keeps what was written when its tab closes', async () => {
    await t.open(MOVING);
    const { screencast, path } = await start();
    await until(() => statSync(path).size > 1500);
    await t.send('browsingContext.close', { context: t.context });
    expect(await stop(screencast)).toEqual({ path });
    expect(await play(path)).toEqual({ width: 320, red: true });
  });

  test("goes to destinationFolder, unless that is no folder or leads into Tabwire's own", async () => {
    const parent = temporaryFolder('screencasts');
    onTestFinished(() => removeFolder(parent));
    await t.open(MOVING);
    writeFileSync(join(parent, 'file'), '');
    symlinkSync(t.relay.home, join(parent, 'link'));
    for (const destinationFolder of ['', 'a\0', join(parent, 'file')])
      await expectError(start({ destinationFolder }), 'invalid argument', /destinationFolder/);
    const before = readdirSync(t.relay.home);
    for (const destinationFolder of [t.relay.home, join(t.relay.home, 'new'), join(parent, 'link', 'new')])
      await expectError(start({ destinationFolder }), 'unsupported operation', /own folder/);
    expect(readdirSync(t.relay.home)).toEqual(before);

    const destinationFolder = join(parent, 'made', 'now');
    const { screencast, path } = await start({ destinationFolder });
    await frames(30);
    expect(await stop(screencast)).toEqual({ path });
    expect(dirname(path)).toBe(destinationFolder);
    expect(await play(path)).toEqual({ width: 320, red: true });
  });

  test('is refused for a frame, another format, or a tab that is being recorded', async () => {
    await t.open('<iframe></iframe>');
    await expectError(start({ context: (await t.frames())[0] }), 'invalid argument');
    await expectError(start({ context: 'none' }), 'no such frame');
    await expectError(start({ mimeType: 'video/webm' }), 'unsupported operation', /video\/mp4/);
    const { screencast } = await start();
    await expectError(start(), 'unsupported operation', /one recording/);
    await stop(screencast);
  });
});
