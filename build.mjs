import { cp, mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import esbuild from 'esbuild';
import { bundledPackages, NOTICES_FILE, noticesFor } from './scripts/notices.mjs';

process.chdir(dirname(fileURLToPath(import.meta.url)));
const readJson = async (path) => JSON.parse(await readFile(path, 'utf8'));
const { version } = await readJson('package.json');
const manifest = await readJson('manifest.json');
const chrome = `chrome${manifest.minimum_chrome_version}`;

const bundled = [];
async function build(options) {
  const result = await esbuild.build({ ...options, absWorkingDir: process.cwd(), metafile: true });
  bundled.push(...bundledPackages(result.metafile));
  return result;
}

/** `import source from './x.ts?page'` gives the text of an expression whose value is that module's exports. */
const pageSource = {
  name: 'page-source',
  setup(bundler) {
    bundler.onResolve({ filter: /\?page$/ }, ({ path, resolveDir }) => ({
      path: resolve(resolveDir, path.replace(/\?page$/, '')),
      namespace: 'page',
    }));
    bundler.onLoad({ filter: /./, namespace: 'page' }, async ({ path }) => {
      const { outputFiles } = await build({
        entryPoints: [path],
        bundle: true,
        write: false,
        minify: true,
        format: 'iife',
        globalName: 'exported',
        target: chrome,
      });
      return { contents: `(()=>{${outputFiles[0].text}return exported})()`, loader: 'text' };
    });
  },
};

await mkdir('dist', { recursive: true });
// The types are made only for the package, and a project that has linked this clone needs them.
for (const name of await readdir('dist')) {
  if (name !== 'types') await rm(`dist/${name}`, { recursive: true, force: true });
}
await mkdir('dist/extension');
await Promise.all([
  writeFile('dist/extension/manifest.json', JSON.stringify({ ...manifest, version }, null, 2)),
  build({
    entryPoints: [
      'extension/worker.ts',
      'extension/popup/popup.ts',
      'extension/popup/popup.css',
      'extension/popup/popup.html',
      'extension/popup/welcome/welcome.ts',
      'extension/popup/welcome/welcome.css',
      'extension/popup/welcome/welcome.html',
    ],
    entryNames: '[name]',
    outdir: 'dist/extension',
    bundle: true,
    format: 'esm',
    target: chrome,
    loader: { '.html': 'copy' },
    plugins: [pageSource],
  }),
  // A content script cannot be a module.
  build({
    entryPoints: ['extension/page/control/frame-guard.ts'],
    outdir: 'dist/extension',
    bundle: true,
    format: 'iife',
    target: chrome,
  }),
  cp('extension/icons', 'dist/extension/icons', {
    recursive: true,
    filter: (path) => !path.endsWith('.svg'),
  }),
  build({
    entryPoints: {
      cli: 'relay/cli/main.ts',
      client: 'shared/client/index.ts',
      puppeteer: 'shared/client/puppeteer.ts',
    },
    outdir: 'dist',
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    packages: 'external',
    plugins: [pageSource],
  }),
]);
const notices = await noticesFor(bundled);
for (const folder of ['dist', 'dist/extension']) await writeFile(`${folder}/${NOTICES_FILE}`, notices);
