/** `npm start -- ARGS` is `tabwire serve ARGS`, from a clone. */
import { build, checkNode, installChrome, installDependencies } from './ready.mjs';

const parent = process.ppid;
checkNode();
installDependencies();
build();
if (process.argv.includes('--launch')) installChrome();
// npm starts a script in the package's folder, but the paths that the user typed are from their own.
process.chdir(process.env.INIT_CWD ?? '.');
// npm passes a signal only to the shell between it and this process, which would leave the relay running.
setInterval(() => process.ppid === parent || process.kill(process.pid, 'SIGTERM'), 500).unref();
process.argv.splice(2, 0, 'serve');
await import('../dist/cli.js');
