import { Deadline } from '../deadline.ts';
import type { Body, Driver, Routes } from '../driver.ts';
import { ClassicError, invalidArgument, isUnloaded, unlessInterrupted } from '../errors.ts';
import { NotCompiled } from '../page-calls/page-caller.ts';

async function execute(driver: Driver, { script, args }: Body, withCallback: boolean): Promise<unknown> {
  if (typeof script !== 'string') throw invalidArgument('script must be a string');
  if (!Array.isArray(args)) throw invalidArgument('args must be an array');
  const frame = await driver.enterFrame();

  // The body is compiled as part of the command, which the page's content security policy has no say in.
  const run = (awaits: boolean): Promise<unknown> => {
    // Called plainly, the outer function has the window for `this`, even if the script is strict.
    const source = `function(){return(${awaits ? 'async' : ''}()=>{${script}\n})()}`;
    const completion = withCallback ? (awaits ? 'callback or await' : 'callback') : 'return';
    // ChromeDriver turns the popup blocker off. In the user's Chrome, it is activation that lets `window.open` through.
    return driver.pages.call(frame, { source, completion, mainWorld: true, userActivation: true }, ...args);
  };
  const work = run(false)
    .catch((error: unknown) => {
      if (error instanceof NotCompiled && /\bawait\b/.test(script)) return run(true);
      throw error;
    })
    .catch((error: unknown) => {
      if (!isUnloaded(error)) throw error;
      throw new ClassicError('javascript error', 'The document was unloaded before the script had a result');
    });
  const { script: timeout } = driver.timeouts;
  try {
    const outcome = await driver.wait({ work, deadline: new Deadline(timeout) });
    if (outcome) return outcome.value;
  } catch (error) {
    return unlessInterrupted(error);
  }
  throw new ClassicError(
    'script timeout',
    `The script has no result after the script timeout of ${timeout} ms`,
  );
}

export const scriptRoutes: Routes = {
  'POST /execute/sync': (driver, body) => execute(driver, body, false),
  'POST /execute/async': (driver, body) => execute(driver, body, true),
};
