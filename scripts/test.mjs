/** `npm test -- ARGS` is `vitest run ARGS`. Vitest's own set-up builds the product. */
import { checkNode, installChrome, installDependencies, run } from './ready.mjs';

checkNode();
installDependencies();
installChrome();
run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...process.argv.slice(2)], {
  stdio: 'inherit',
});
