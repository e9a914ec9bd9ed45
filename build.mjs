import { cp, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(dirname(fileURLToPath(import.meta.url)));
const readJson = async (path) => JSON.parse(await readFile(path, 'utf8'));
const { version } = await readJson('package.json');
const manifest = await readJson('manifest.json');
const chrome = `chrome${manifest.minimum_chrome_version}`;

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

await rm('dist', { recursive: true, force: true });
await mkdir('dist/extension', { recursive: true });
await Promise.all([
  writeFile('dist/extension/manifest.json', JSON.stringify({ ...manifest, version }, null, 2)),
  build({
    entryPoints: [
      'extension/worker.ts',
      'extension/popup/popup.ts',
      'extension/popup/popup.css',
      'extension/popup/popup.html',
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
