/** The pages of the rows with real clients. */
import { PNG } from 'pngjs';
import { times } from './measure.ts';
import type { Server } from './sides.ts';

export const RESOURCES = 150;
export const CELLS = times(50, (i) => `Cell ${i}`);
export const FIELDS = { user: 'alovelace', city: 'cambridge', word: 'analytics' };
export const FORM_TITLE = Object.values(FIELDS).join(' ');

/** How many of the heavy page's resources came over the network. */
export const FETCHED = `performance.getEntriesByType('resource').filter((each) => each.name.includes('?part') && each.transferSize).length`;

/** Scripts, style sheets and images in equal parts, none of which may be cached. */
export function heavyHtml(server: Server): string {
  const serve = (body: string | Buffer, type: string): string =>
    server.page(body, { type, headers: { 'cache-control': 'no-store' } });
  const script = serve('window.scripts = (window.scripts ?? 0) + 1', 'text/javascript');
  const style = serve('img { margin: 1px }', 'text/css');
  const image = serve(PNG.sync.write(new PNG({ width: 16, height: 16 })), 'image/png');
  const parts = times(
    RESOURCES / 3,
    (i) =>
      `<link rel=stylesheet href="${style}?part${i}"><script defer src="${script}?part${i}"></script><img src="${image}?part${i}">`,
  );
  return `<title>Heavy</title>${parts.join('')}`;
}

/** Gives a new address for the heavy page each time. */
export function heavyPage(server: Server): () => string {
  const url = server.page(heavyHtml(server));
  let visit = 0;
  return () => `${url}?${++visit}`;
}

/** Its button puts the values of its fields in the title. */
export function formPage(server: Server): string {
  const names = Object.keys(FIELDS);
  return server.page(`<title>Form</title>${names.map((name) => `<p><input id=${name} value=old>`).join('')}
    <p><button onclick="document.title = [${names.map((name) => `${name}.value`)}].join(' ')">Send</button>`);
}

export function tablePage(server: Server): string {
  return server.page(
    `<table>${CELLS.map((text, i) => `${i % 5 ? '' : '<tr>'}<td>${text}`).join('')}</table>`,
  );
}

export const ARTICLE = `<body style="background: #def"><h1>Title</h1><p>${'Some words to draw. '.repeat(60)}`;
