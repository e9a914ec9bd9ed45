/** https://webbluetoothcg.github.io/web-bluetooth/#automated-testing */
import type { ModuleContext, ModuleHandlers } from '../module.ts';
import { gattHandlers } from './gatt.ts';
import { promptHandlers } from './prompts.ts';
import { Simulation } from './simulation.ts';

export function bluetoothModule(context: ModuleContext): ModuleHandlers<'bluetooth.'> {
  const simulation = new Simulation(context);
  return {
    ...promptHandlers(context, simulation),
    ...gattHandlers(simulation),
    'bluetooth.simulateAdapter': (params, { session }) => simulation.set(session, params),
    'bluetooth.disableSimulation': (params, { session }) => simulation.disable(session, params.context),
    'bluetooth.simulatePreconnectedPeripheral': (params, { session }) =>
      simulation.change(session, params.context, (adapter) => adapter.preconnect(params)),
    'bluetooth.simulateAdvertisement': (params, { session }) =>
      simulation.change(session, params.context, (adapter) => adapter.advertise(params.scanEntry)),
  };
}
