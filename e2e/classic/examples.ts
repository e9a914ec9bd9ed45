import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Runs the first code block under the client's heading in `docs/clients.md`, on `page`. Returns what it prints. */
export async function runExample(client, { relayUrl, page }) {
  const docs = readFileSync(`${ROOT}docs/clients.md`, 'utf8');
  const [, code] = /```js\n(.*?)```/s.exec(docs.split(`\n## ${client}\n`)[1]);
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--input-type=module', '--eval', code.replaceAll('https://example.com/', page)],
    { cwd: ROOT, env: { ...process.env, TABWIRE_URL: relayUrl }, timeout: 25_000 },
  );
  return stdout;
}
