/** The relay's half of the policy: whether a path really leads into `TABWIRE_HOME`. */
import type { BigIntStats } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, normalize } from 'node:path';
import { unescape as percentDecode } from 'node:querystring';
import { BidiError } from '../../shared/errors.ts';
import { homePath } from '../../shared/wire/home.ts';
import { PAIRING_FILE } from '../../shared/wire/pairing.ts';
import { OWN_FILES, type PathUse } from '../../shared/wire/paths.ts';

const SECRET_FILES = ['secrets.json', join('extension', PAIRING_FILE)];
/** These lead somewhere else for Chrome than for us. */
const PER_PROCESS = /^\/(dev\/fd|proc\/(self|thread-self)\/(cwd|fd|task|map_files))(\/|$)/;
/** Nothing can be read at such a path, by Chrome either. */
const NOT_THERE = [
  'ENOENT',
  'ENOTDIR',
  'EACCES',
  'EPERM',
  'ELOOP',
  'ENAMETOOLONG',
  'ERR_INVALID_ARG_VALUE',
  'UNKNOWN',
];

function unlessMissing(error: NodeJS.ErrnoException): undefined {
  if (!NOT_THERE.includes(error.code ?? '')) throw error;
}

/** As Chrome reads it, which lets a stray `%` stand. */
export function pathOfUrl(url: string, platform: NodeJS.Platform = process.platform): string {
  const { hostname, pathname } = new URL(url);
  const path = percentDecode(pathname);
  if (platform !== 'win32') return path;
  return (hostname ? `//${hostname}${path}` : path.replace(/^\/(?=[a-z]:)/i, '')).replaceAll('/', '\\');
}

/** Unlike a name, this is the same through hard links, mounts and any letter case. */
async function identityOf(path: string): Promise<string | undefined> {
  const found: BigIntStats | undefined = await stat(path, { bigint: true }).catch(unlessMissing);
  // Some file systems number no files.
  return found && (found.ino ? `${found.dev}:${found.ino}` : await realpath(path));
}

/** The path's own identity and those of its real folders. Of a path that does not exist, the part that does. */
async function lineageOf(path: string): Promise<(string | undefined)[]> {
  const real = await realpath(path).catch(unlessMissing);
  if (!real) return dirname(path) === path ? [] : [undefined, ...(await lineageOf(dirname(path)))];
  const names = [real];
  for (let name = real; dirname(name) !== name; name = dirname(name)) names.push(dirname(name));
  return Promise.all(names.map(identityOf));
}

export async function reachesHome(given: string[], use: PathUse, home = homePath()): Promise<boolean> {
  const [[homeId, ...above], secrets] = await Promise.all([
    lineageOf(home),
    Promise.all(SECRET_FILES.map((name) => identityOf(join(home, name)))),
  ]);
  // Chrome takes a relative path from its own working folder, which we do not know.
  const telltales = [home, ...SECRET_FILES].map((name) => basename(name).toLowerCase());
  const reaches = async (path: string): Promise<boolean> => {
    if (PER_PROCESS.test(normalize(path))) return true;
    if (
      !isAbsolute(path) &&
      path
        .toLowerCase()
        .split(/[/\\]/)
        .some((name) => telltales.includes(name))
    )
      return true;
    // Chrome may take ".." away before or after it follows a link.
    for (const spelling of new Set([path, normalize(path)])) {
      const lineage = await lineageOf(spelling);
      const [itself] = lineage;
      if (homeId && lineage.includes(homeId)) return true;
      if (itself && (secrets.includes(itself) || (use === 'read' && above.includes(itself)))) return true;
    }
    return false;
  };
  const paths = use === 'url' ? given.map((url) => pathOfUrl(url)) : given;
  return (await Promise.all(paths.map(reaches))).includes(true);
}

/** For the commands that the relay answers. */
export async function checkPath(path: string, use: PathUse): Promise<void> {
  if (await reachesHome([path], use)) throw new BidiError('unsupported operation', OWN_FILES);
}
