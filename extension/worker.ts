import { Debugger } from './cdp/debugger.ts';
import { Control } from './control/control.ts';
import { Mapper } from './mapper.ts';
import { RelayDialer } from './relay/dialer.ts';

const chromeDebugger = new Debugger();
const dialer = new RelayDialer();
const control = new Control(dialer);

dialer.on('connected', (relay) => {
  const mapper = new Mapper({
    relay,
    debugger: chromeDebugger,
    scope: control.scope,
    admit: () => control.admit(),
  });
  relay.on('closed', control.oversee(mapper));
});
dialer.start();
