import { restartAbortedNavigations } from './browser/navigation/restart-aborted.ts';
import { Debugger } from './cdp/debugger.ts';
import { ignoreGone } from './cdp/errors.ts';
import { Control } from './control/control.ts';
import { welcomeOnInstall } from './control/welcome.ts';
import { logUnexpected } from './log.ts';
import { Mapper } from './mapper.ts';
import { releaseLeftoverInput } from './modules/input/held.ts';
import { RelayDialer } from './relay/dialer.ts';
import { feedLog } from './relay/log-feed.ts';

addEventListener('error', ({ error }) => logUnexpected(error));
addEventListener('unhandledrejection', ({ reason }) => ignoreGone(reason));

welcomeOnInstall();
restartAbortedNavigations();
const chromeDebugger = new Debugger();
const dialer = new RelayDialer();
const control = new Control(dialer);

// It attaches for a moment, so no session may start meanwhile.
const released = releaseLeftoverInput(chromeDebugger).catch(ignoreGone);
const admit = (): Promise<void> => released.then(() => control.admit());

dialer.on('connected', (relay) => {
  feedLog(relay);
  const mapper = new Mapper({
    relay,
    debugger: chromeDebugger,
    scope: control.scope,
    admit,
  });
  relay.on('closed', control.oversee(mapper));
  relay.on(
    'closed',
    control.on('renamed', (profileName) => relay.notify('profile.changed', { profileName })),
  );
});
dialer.start();
