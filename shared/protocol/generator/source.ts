/** The one source that the project does not hold: the CDDL of the BiDi spec. */
import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parseCddl } from './cddl.ts';

export const SPEC = {
  repository: 'https://github.com/w3c/webdriver-bidi',
  revision: '1e5e36c43adbe24f2a4052c2ec091635c006c352',
  file: 'index.bs',
  /** What `digestOf` gives for that revision. */
  digest: '679d93184ce394f5099b282d4cf9ed6985474d1f851fee71c42f51a5f73bd74f',
};

const ENDS = ['remote', 'local'];

/** The blocks that the spec's source marks as CDDL of one end. */
export function extractCddl(document: string, end: string): string {
  return [...document.matchAll(/<pre\b([^>]*)>(.*?)<\/pre>/gs)]
    .filter(([, attributes]) => attributes?.includes(`${end}-cddl`))
    .map(([, , text = '']) =>
      text
        .replace(/<!--.*?-->/gs, '')
        .replaceAll('&gt;', '>')
        .replaceAll('&lt;', '<'),
    )
    .join('\n');
}

/** `path` is the spec's `index.bs`, or a folder with the `remote.cddl` and `local.cddl` that its own script writes. */
export function readSpec(path: string): string[] {
  if (statSync(path).isDirectory()) return ENDS.map((end) => readFileSync(join(path, `${end}.cddl`), 'utf8'));
  const document = readFileSync(path, 'utf8');
  return ENDS.map((end) => extractCddl(document, end));
}

/** Of the rules, so that layout and comments do not count. */
export function digestOf(sources: string[]): string {
  const rules = sources.map((source) => [...parseCddl(source)]);
  return createHash('sha256').update(JSON.stringify(rules)).digest('hex');
}
