import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { emitSchemas, emitTypes } from './emit.ts';
import { buildModel } from './model.ts';

const specFolder = process.argv[2];
if (!specFolder) {
  console.error(
    'Usage: npm run generate -- FOLDER\nFOLDER holds remote.cddl and local.cddl of the BiDi spec.',
  );
  process.exit(2);
}

const protocol = fileURLToPath(new URL('..', import.meta.url));
const sources = [
  join(specFolder, 'remote.cddl'),
  join(specFolder, 'local.cddl'),
  join(protocol, 'extra.cddl'),
];
const model = buildModel(sources.map((path) => readFileSync(path, 'utf8')));

const generated = join(protocol, 'generated');
writeFileSync(join(generated, 'types.ts'), emitTypes(model));
writeFileSync(join(generated, 'schemas.ts'), emitSchemas(model));
const biome = createRequire(import.meta.url).resolve('@biomejs/biome/bin/biome');
execFileSync(process.execPath, [biome, 'format', '--write', generated], { stdio: 'inherit' });
console.log(`${Object.keys(model.commands).length} commands, ${Object.keys(model.events).length} events`);
