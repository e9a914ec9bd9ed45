import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { emitSchemas, emitTypes } from './emit.ts';
import { buildModel } from './model.ts';
import { digestOf, readSpec, SPEC } from './source.ts';

const path = process.argv[2];
if (!path) {
  console.error(
    `Usage: npm run generate -- PATH\nPATH is ${SPEC.file} of ${SPEC.repository} at ${SPEC.revision}, or a folder with its remote.cddl and local.cddl.`,
  );
  process.exit(2);
}

const spec = readSpec(path);
const digest = digestOf(spec);
if (digest !== SPEC.digest)
  console.warn(
    `This is not the CDDL of ${SPEC.revision}. To keep it, put its revision and the digest ${digest} in source.ts.`,
  );

const protocol = fileURLToPath(new URL('..', import.meta.url));
const own = ['amendments', 'modules', 'extra'].map((name) =>
  readFileSync(join(protocol, `${name}.cddl`), 'utf8'),
);
const model = buildModel([...spec, ...own]);

const generated = join(protocol, 'generated');
writeFileSync(join(generated, 'types.ts'), emitTypes(model));
writeFileSync(join(generated, 'schemas.ts'), emitSchemas(model));
const biome = createRequire(import.meta.url).resolve('@biomejs/biome/bin/biome');
execFileSync(process.execPath, [biome, 'format', '--write', generated], { stdio: 'inherit' });
console.log(`${Object.keys(model.commands).length} commands, ${Object.keys(model.events).length} events`);
