/** Module hooks that let Node run the checkout's tests as they are, on the Puppeteer that this project pins. */
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { transform } from 'esbuild';

let checkout;
let main;

export function initialize(urls) {
  ({ checkout, main } = urls);
}

const isTestSource = (url = '') => url.startsWith(checkout) && url.endsWith('.ts');

const WITH_ENUMS = 'tabwire:puppeteer';

/** Puppeteer's `const enum`s are only in its types, from where a compiler would copy their values. */
async function puppeteerWithEnums() {
  const types = await readFile(new URL('../../types.d.ts', main), 'utf8');
  const enums = [...types.matchAll(/^export declare const (enum \w+ \{.*?^\})/gms)].map(
    ([, text]) => `export ${text}`,
  );
  const source = [`export * from '${main}';`, `export { default } from '${main}';`, ...enums].join('\n');
  return (await transform(source, { loader: 'ts' })).code;
}

export function resolve(specifier, context, next) {
  if (!isTestSource(context.parentURL)) return next(specifier, context);
  if (specifier === '@pptr/testserver') return next(`${checkout}packages/testserver/src/index.ts`, context);
  if (specifier.startsWith('.')) return next(specifier.replace(/\.js$/, '.ts'), context);
  if (!/^puppeteer(-core)?(\/|$)/.test(specifier)) return next(specifier, context);
  if (!specifier.startsWith('puppeteer-core/')) return { url: WITH_ENUMS, shortCircuit: true };
  return next(specifier, { ...context, parentURL: import.meta.url });
}

/** tsx will not do: it adds calls of a helper to the functions that the tests send to pages. */
export async function load(url, context, next) {
  if (url === WITH_ENUMS) return { format: 'module', source: await puppeteerWithEnums(), shortCircuit: true };
  if (!isTestSource(url)) return next(url, context);
  const sourcefile = fileURLToPath(url);
  const options = { loader: 'ts', target: 'node20', sourcemap: 'inline', sourcefile };
  const { code } = await transform(await readFile(sourcefile, 'utf8'), options);
  return { format: 'module', source: code, shortCircuit: true };
}
