/** Makes what the package holds. npm runs it before it packs or links, and when it installs from git. */
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { installDependencies } from './install.mjs';
import { build, root, run } from './ready.mjs';

// Within "npm install" the dependencies are there. For "npm pack" or "npm link" in a fresh clone they are not.
await installDependencies('pack');
build();
rmSync(join(root, 'dist/types'), { recursive: true, force: true });
run(process.execPath, ['node_modules/typescript/bin/tsc', '--project', 'scripts/tsconfig.client.json']);
