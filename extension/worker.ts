import { ignore } from '../shared/async.ts';
import { Debugger } from './cdp/debugger.ts';
import { Control } from './control/control.ts';
import { Mapper } from './mapper.ts';
import { releaseLeftoverInput } from './modules/input/held.ts';
import { RelayDialer } from './relay/dialer.ts';

const chromeDebugger = new Debugger();
const dialer = new RelayDialer();
const control = new Control(dialer);

// It attaches for a moment, so no session may start meanwhile.
const released = releaseLeftoverInput(chromeDebugger).catch(ignore);
const admit = (): Promise<void> => released.then(() => control.admit());

dialer.on('connected', (relay) => {
  const mapper = new Mapper({
    relay,
    debugger: chromeDebugger,
    scope: control.scope,
    admit,
  });
  relay.on('closed', control.oversee(mapper));
});
dialer.start();
