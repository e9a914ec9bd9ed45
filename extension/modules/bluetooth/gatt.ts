/** The commands for what is inside a simulated device. */
import { BidiError, type ErrorCode } from '../../../shared/errors.ts';
import type { Handlers } from '../module.ts';
import type { Adapter } from './adapter.ts';
import type { Attribute } from './attribute.ts';
import type { Simulation } from './simulation.ts';

/** "Remote Device Terminated Connection due to Power Off" */
const POWERED_OFF = 0x15;

interface Place {
  address: string;
  serviceUuid: string;
  characteristicUuid: string;
}

const serviceAt = (adapter: Adapter, { address, serviceUuid }: Place): Attribute =>
  adapter.device(address).child(serviceUuid, 'invalid argument');

const characteristicAt = (adapter: Adapter, place: Place, missing: ErrorCode): Attribute =>
  serviceAt(adapter, place).child(place.characteristicUuid, missing);

function answer(
  adapter: Adapter,
  attribute: Attribute,
  { type, code, data }: { type: string; code: number; data?: number[] },
): Promise<unknown> {
  attribute.finish(type);
  return adapter.respond(attribute, type, code, data);
}

function remove(
  adapter: Adapter,
  parent: Attribute,
  uuid: string,
  destroy: (id: string) => Promise<unknown>,
): Promise<void> {
  return parent.remove(uuid, async (attribute) => {
    await adapter.failOperations(attribute);
    await destroy(attribute.id);
  });
}

export function gattHandlers(
  simulation: Simulation,
): Handlers<`bluetooth.simulate${'GattConnectionResponse' | 'GattDisconnection' | 'Service' | `${'Characteristic' | 'Descriptor'}${'' | 'Response'}`}`> {
  return {
    'bluetooth.simulateGattConnectionResponse': ({ context, address, code }, { session }) =>
      simulation.change(session, context, (adapter) =>
        answer(adapter, adapter.device(address), { type: 'connection', code }),
      ),

    'bluetooth.simulateGattDisconnection': ({ context, address }, { session }) =>
      simulation.change(session, context, async (adapter) => {
        const device = adapter.device(address);
        if (device.awaits('connection'))
          return answer(adapter, device, { type: 'connection', code: POWERED_OFF });
        await adapter.failOperations(device);
        await adapter.root.send('BluetoothEmulation.simulateGATTDisconnection', { address: device.id });
        // Chrome drops a device's services with its connection, and the spec keeps them.
        // Seen in Chrome 156; test: e2e/modules/bluetooth.test.ts, "services, characteristics and descriptors".
        return device.restore();
      }),

    'bluetooth.simulateService': ({ context, address, uuid, type }, { session }) =>
      simulation.change(session, context, (adapter) => {
        const { root } = adapter;
        const device = adapter.device(address);
        if (type === 'remove')
          return remove(adapter, device, uuid, (serviceId) =>
            root.send('BluetoothEmulation.removeService', { serviceId }),
          );
        return device.add(uuid, async (serviceUuid) => {
          const { serviceId } = await root.send('BluetoothEmulation.addService', {
            address: device.id,
            serviceUuid,
          });
          return serviceId;
        });
      }),

    'bluetooth.simulateCharacteristic': (params, { session }) =>
      simulation.change(session, params.context, (adapter) => {
        const { root } = adapter;
        const { characteristicUuid: uuid, characteristicProperties: properties } = params;
        const service = serviceAt(adapter, params);
        if (params.type === 'remove') {
          if (properties)
            throw new BidiError('invalid argument', 'The type "remove" takes no characteristicProperties');
          return remove(adapter, service, uuid, (characteristicId) =>
            root.send('BluetoothEmulation.removeCharacteristic', { characteristicId }),
          );
        }
        return service.add(uuid, async (characteristicUuid) => {
          if (!properties)
            throw new BidiError('invalid argument', 'The type "add" needs characteristicProperties');
          const request = { serviceId: service.id, characteristicUuid, properties };
          return (await root.send('BluetoothEmulation.addCharacteristic', request)).characteristicId;
        });
      }),

    'bluetooth.simulateCharacteristicResponse': (params, { session }) =>
      simulation.change(session, params.context, (adapter) => {
        const characteristic = characteristicAt(adapter, params, 'invalid element state');
        return answer(adapter, characteristic, params);
      }),

    'bluetooth.simulateDescriptor': (params, { session }) =>
      simulation.change(session, params.context, (adapter) => {
        const { root } = adapter;
        const { descriptorUuid: uuid } = params;
        const characteristic = characteristicAt(adapter, params, 'invalid argument');
        if (params.type === 'remove')
          return remove(adapter, characteristic, uuid, (descriptorId) =>
            root.send('BluetoothEmulation.removeDescriptor', { descriptorId }),
          );
        return characteristic.add(uuid, async (descriptorUuid) => {
          const request = { characteristicId: characteristic.id, descriptorUuid };
          return (await root.send('BluetoothEmulation.addDescriptor', request)).descriptorId;
        });
      }),

    'bluetooth.simulateDescriptorResponse': (params, { session }) =>
      simulation.change(session, params.context, (adapter) => {
        const missing = 'invalid element state';
        const descriptor = characteristicAt(adapter, params, missing).child(params.descriptorUuid, missing);
        return answer(adapter, descriptor, params);
      }),
  };
}
