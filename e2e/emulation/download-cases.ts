import { readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { expect } from 'vitest';
import { OTHER_SITE } from './pages.ts';

export const BEGIN = 'browsingContext.downloadWillBegin';
export const END = 'browsingContext.downloadEnd';

export const attachment = (t, body, name = 'report.txt', options = {}) =>
  t.server.page(body, {
    type: 'text/plain',
    headers: { 'content-disposition': `attachment; filename=${name}` },
    ...options,
  });

/** Runs `start`, and resolves with the two events of the one download that it causes, and the navigations that it starts. */
export async function download(t, start) {
  const STARTED = 'browsingContext.navigationStarted';
  const seen = await t.record([BEGIN, END, STARTED, 'browsingContext.navigationFailed'], () =>
    t.waitForEvents([{ event: END }], start),
  );
  const of = (name) => seen.filter(({ method }) => method === name).map(({ params }) => params);
  expect(seen.map(({ method }) => method).filter((method) => method !== STARTED)).toEqual([BEGIN, END]);
  const [[begin], [end]] = [of(BEGIN), of(END)];
  const { suggestedFilename, timestamp, ...common } = begin;
  expect(end).toMatchObject(common);
  return { begin, end, navigations: of(STARTED).map(({ navigation }) => navigation) };
}

/** What must hold for downloads in the tab `context`, whose files go to `folder`. */
export function downloadCases(t, context, folder) {
  const open = (html) => t.navigate(t.server.page(html), context);
  const click = () => t.evaluate("document.querySelector('a').click()", context, { userActivation: true });
  function expectFile({ status, filepath }, content) {
    expect(status).toBe('complete');
    expect(dirname(filepath)).toBe(folder);
    expect(readFileSync(filepath, 'utf8')).toBe(content);
  }

  return {
    async 'a navigation that becomes a download succeeds, and shares its id'() {
      const url = attachment(t, 'by navigation', 'first.txt');
      let result;
      const { begin, end, navigations } = await download(t, async () => {
        result = await t.navigate(url, context);
      });
      expect(begin).toMatchObject({
        context,
        url,
        suggestedFilename: 'first.txt',
        navigation: result.navigation,
      });
      expect(navigations).toEqual([result.navigation]);
      expect(basename(end.filepath)).toBe('first.txt');
      expectFile(end, 'by navigation');
    },

    async 'a link that is redirected to a download keeps its navigation'() {
      const url = attachment(t, 'redirected');
      await open(
        `<a href="${t.server.route((_, response) => response.writeHead(302, { location: url }).end())}">`,
      );
      const { begin, end, navigations } = await download(t, click);
      expect(navigations).toEqual([begin.navigation]);
      expect(begin.url).toBe(url);
      expectFile(end, 'redirected');
    },

    async 'a download attribute, for a file, a blob or a data: URL, has no navigation'() {
      const file = `'${t.server.page('saved', { type: 'text/plain' })}'`;
      for (const href of [file, "URL.createObjectURL(new Blob(['saved']))", "'data:text/plain,saved'"]) {
        await open(`<a download=named.txt></a><script>document.querySelector('a').href = ${href}</script>`);
        const { begin, end } = await download(t, click);
        expect(begin).toMatchObject({ context, navigation: null, suggestedFilename: 'named.txt' });
        expectFile(end, 'saved');
      }
    },

    async "a cross-site frame's download names the frame"() {
      await open(`<iframe src="${t.server.page('', { host: OTHER_SITE })}"></iframe>`);
      const [frame] = await t.frames(context);
      const { begin, end, navigations } = await download(t, () => t.navigate(attachment(t, 'framed'), frame));
      expect(begin).toMatchObject({ context: frame, navigation: navigations[0] });
      expectFile(end, 'framed');
    },

    async 'a link that opens a tab for its download is reported'() {
      const url = attachment(t, 'in a new tab');
      await open(`<a target=_blank href="${url}">`);
      const [[begin], [end]] = await t.waitForEvents([{ event: BEGIN }, { event: END }], click, {
        ordered: true,
      });
      expect(begin).toMatchObject({ url, suggestedFilename: 'report.txt', download: end.download });
      expectFile(end, 'in a new tab');
    },

    async 'a download that breaks off ends as canceled'() {
      const url = t.server.route((_, response) => {
        response
          .writeHead(200, { 'content-disposition': 'attachment', 'content-encoding': 'gzip' })
          .end('not gzip');
      });
      const { end } = await download(t, () => t.navigate(url, context));
      expect(end.status).toBe('canceled');
    },

    async 'a download is followed to its end after its tab has closed'() {
      let finish;
      const url = t.server.route((_, response) => {
        response
          .writeHead(200, { 'content-disposition': 'attachment', 'content-type': 'application/zip' })
          .write('slow');
        finish = () => response.end('ly');
      });
      const { end } = await download(t, async () => {
        await t.navigate(url, context);
        await t.send('browsingContext.close', { context });
        finish();
      });
      expectFile(end, 'slowly');
    },
  };
}
