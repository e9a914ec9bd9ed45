/** Module hooks that let Node run the checkout's tests as they are, on the Puppeteer that this project pins. */
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { transform } from 'esbuild';

let checkout;

export function initialize(url) {
  checkout = url;
}

const isTestSource = (url = '') => url.startsWith(checkout) && url.endsWith('.ts');

export function resolve(specifier, context, next) {
  if (!isTestSource(context.parentURL)) return next(specifier, context);
  if (specifier === '@pptr/testserver') return next(`${checkout}packages/testserver/src/index.ts`, context);
  if (specifier.startsWith('.')) return next(specifier.replace(/\.js$/, '.ts'), context);
  if (!/^puppeteer(-core)?(\/|$)/.test(specifier)) return next(specifier, context);
  const pinned = specifier.startsWith('puppeteer-core/') ? specifier : 'puppeteer-core';
  return next(pinned, { ...context, parentURL: import.meta.url });
}

/** tsx will not do: it adds calls of a helper to the functions that the tests send to pages. */
export async function load(url, context, next) {
  if (!isTestSource(url)) return next(url, context);
  const sourcefile = fileURLToPath(url);
  const options = { loader: 'ts', target: 'node20', sourcemap: 'inline', sourcefile };
  const { code } = await transform(await readFile(sourcefile, 'utf8'), options);
  return { format: 'module', source: code, shortCircuit: true };
}
