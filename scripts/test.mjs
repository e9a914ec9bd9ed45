/** `npm test -- ARGS` is `vitest run ARGS`. Vitest's own set-up builds the product. */

import { installDependencies } from './install.mjs';
import { checkNode, installChrome, run } from './ready.mjs';

checkNode();
await installDependencies('test');
installChrome();
run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...process.argv.slice(2)], {
  stdio: 'inherit',
});
