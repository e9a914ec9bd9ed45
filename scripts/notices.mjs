/** The licences of the packages that esbuild has put into bundles. */
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';

export const NOTICES_FILE = 'THIRD-PARTY-NOTICES.txt';

/** What a package holds under other terms than its own licence file gives. */
const ALSO = {
  tldts:
    'It holds the Public Suffix List (https://publicsuffix.org/), under the Mozilla Public License 2.0 (https://mozilla.org/MPL/2.0/).',
};

/** The folders of the packages with code in a build's output. */
export function bundledPackages({ outputs }) {
  return Object.values(outputs)
    .flatMap(({ inputs }) => Object.entries(inputs))
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .flatMap(([path]) => /^(?:.*\/)?node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
}

async function noticeOf(folder) {
  const { name, version, license, homepage } = JSON.parse(
    await readFile(join(folder, 'package.json'), 'utf8'),
  );
  const files = (await readdir(folder)).filter((file) => /^(licen[cs]e|copying|notice)\b/i.test(file)).sort();
  if (!files.length && !license) throw new Error(`${name} states no licence, so it cannot be bundled.`);
  const texts = await Promise.all(files.map((file) => readFile(join(folder, file), 'utf8')));
  const heading = `${name} ${version} (${license})\nSource: ${homepage ?? `https://www.npmjs.com/package/${name}`}`;
  return [heading, ALSO[name], ...(files.length ? texts : ['The package has no licence file.'])]
    .filter(Boolean)
    .map((text) => text.replaceAll('\r\n', '\n').trim())
    .join('\n\n');
}

export async function noticesFor(folders) {
  const notices = [...new Set(await Promise.all([...new Set(folders)].map(noticeOf)))].sort();
  const intro = "Tabwire's bundles contain code from these packages, under the terms that follow each.";
  return `${[intro, ...notices].join(`\n\n${'='.repeat(80)}\n`)}\n`;
}
