/** `npm start -- ARGS` is `tabwire serve ARGS`, from a clone. */

import { installDependencies } from './install.mjs';
import { build, checkNode, installChrome, lostFlags } from './ready.mjs';

const parent = process.ppid;
checkNode();
const lost = lostFlags(process.env).filter((flag) => !process.argv.includes(flag));
if (lost.length) {
  // A plain relay in place of --launch would give clients the user's own Chrome.
  console.error(
    `npm kept ${lost.join(' and ')} for itself. Give your flags to "node scripts/start.mjs" instead of "npm start".`,
  );
  if (lost.includes('--launch')) process.exit(1);
}
await installDependencies('run');
console.error('Building…');
build();
if (process.argv.includes('--launch')) installChrome();
// npm starts a script in the package's folder, but the paths that the user typed are from their own.
process.chdir(process.env.INIT_CWD ?? '.');
// npm passes a signal only to the shell between it and this process, which would leave the relay running.
setInterval(() => process.ppid === parent || process.kill(process.pid, 'SIGTERM'), 500).unref();
process.argv.splice(2, 0, 'serve');
await import('../dist/cli.js');
