/** Makes what the package holds. npm runs it before packing, and when it installs from git. */
import { build, installDependencies, run } from './ready.mjs';

// Within "npm install" the dependencies are there; for "npm pack" in a fresh clone they are not.
if (['pack', 'publish'].includes(process.env.npm_command)) installDependencies();
build();
run(process.execPath, ['node_modules/typescript/bin/tsc', '--project', 'scripts/tsconfig.client.json']);
