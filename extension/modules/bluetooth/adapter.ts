import type { Protocol } from 'devtools-protocol';
import { BidiError } from '../../../shared/errors.ts';
import type { Bluetooth } from '../../../shared/protocol/index.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import { ignoreGone } from '../../cdp/errors.ts';
import type { CdpSession } from '../../cdp/session.ts';
import { harmless } from '../../log.ts';
import type { Session } from '../../session/session.ts';
import type { Sessions } from '../../session/sessions.ts';
import { Attribute } from './attribute.ts';
import { fromBase64, readAddress, readManufacturerData, readUuid, toBase64 } from './values.ts';

/**
 * Bluetooth's values for "not known". If one of the two is left out, Chrome answers no more of the domain's commands.
 * Seen in Chrome 156; test: e2e/modules/bluetooth.test.ts, "a prompt lists what advertises".
 */
const UNKNOWN = { appearance: 0, txPower: 127 };

/** "Invalid Handle", for an attribute. */
const FAILED = 0x01;

/** CDP's names for what takes a response, by its depth in a device. */
const RESPONSES: Record<number, [string, string]> = {
  1: ['GATT', 'address'],
  3: ['Characteristic', 'characteristicId'],
  4: ['Descriptor', 'descriptorId'],
};

export interface AdapterOptions {
  root: CdpSession;
  tab: Tab;
  owner: Session;
  leSupported: boolean;
}

/** A simulated adapter with its devices. The spec gives it to one tab; Chrome shows it to all. */
export class Adapter {
  readonly root: CdpSession;
  readonly tab: Tab;
  readonly owner: Session;
  readonly leSupported: boolean;
  readonly #sessions: Sessions;
  readonly #devices = new Map<string, Attribute>();
  readonly #names = new Map<string, string>();
  readonly #listeners = new DisposableStack();

  /** Chrome's emulation has been enabled for it. */
  constructor({ root, tab, owner, leSupported }: AdapterOptions, sessions: Sessions) {
    this.root = root;
    this.tab = tab;
    this.owner = owner;
    this.leSupported = leSupported;
    this.#sessions = sessions;
    for (const stop of [
      root.on('BluetoothEmulation.gattOperationReceived', (event) => this.#onDevice(event)),
      root.on('BluetoothEmulation.characteristicOperationReceived', (event) => this.#onCharacteristic(event)),
      root.on('BluetoothEmulation.descriptorOperationReceived', (event) => this.#onDescriptor(event)),
    ])
      this.#listeners.defer(stop);
  }

  async disable(): Promise<void> {
    this.#listeners.dispose();
    // Chrome takes commands in order. Nothing is waited for here, as this is the way out if it has stopped answering.
    for (const device of this.#devices.values()) void this.failOperations(device);
    await this.root.send('BluetoothEmulation.disable').catch(ignoreGone);
  }

  /**
   * For before an attribute goes. An operation that Chrome drops never settles, nor does any later call of that page.
   * Seen in Chrome 156; test: e2e/modules/bluetooth.test.ts, "no order of steps".
   */
  async failOperations(top: Attribute): Promise<void> {
    const failures = [...top.subtree()].flatMap((attribute) =>
      attribute.abandon().map((type) => this.respond(attribute, type, FAILED)),
    );
    await Promise.all(
      failures.map((failure) => failure.catch(harmless('Chrome has ended the operation itself'))),
    );
  }

  /** CDP wants data with a read that succeeds, and with nothing else. */
  respond({ id, path }: Attribute, type: string, code: number, bytes: number[] = []): Promise<unknown> {
    const response = { type, code, data: type === 'read' && code === 0 ? toBase64(bytes) : undefined };
    const [kind, field] = RESPONSES[path.length] ?? [];
    return this.root.sendRaw(`BluetoothEmulation.simulate${kind}OperationResponse`, {
      ...response,
      [String(field)]: id,
    });
  }

  device(address: string): Attribute {
    const device = this.#devices.get(readAddress(address));
    if (!device) throw new BidiError('invalid argument', `No simulated device has the address ${address}`);
    return device;
  }

  nameOf(address: string): string | undefined {
    return this.#names.get(address);
  }

  async preconnect(params: Bluetooth.SimulatePreconnectedPeripheralParameters): Promise<void> {
    const address = readAddress(params.address);
    if (this.#devices.has(address))
      throw new BidiError('invalid argument', `A simulated device has the address ${params.address} already`);
    await this.root.send('BluetoothEmulation.simulatePreconnectedPeripheral', {
      address,
      name: params.name,
      manufacturerData: params.manufacturerData.map(readManufacturerData),
      knownServiceUuids: params.knownServiceUuids.map(readUuid),
    });
    this.#devices.set(address, new Attribute(address, [params.address]));
    this.#names.set(address, params.name);
  }

  async advertise({
    deviceAddress,
    rssi,
    scanRecord,
  }: Bluetooth.SimulateAdvertisementParameters['scanEntry']): Promise<void> {
    const address = readAddress(deviceAddress);
    const { uuids = [], manufacturerData = [] } = scanRecord;
    const entry = {
      deviceAddress: address,
      rssi: Math.round(rssi),
      scanRecord: {
        ...UNKNOWN,
        ...scanRecord,
        uuids: uuids.map(readUuid),
        manufacturerData: manufacturerData.map(readManufacturerData),
      },
    };
    // An open prompt lists the device before Chrome answers.
    if (scanRecord.name) this.#names.set(address, scanRecord.name);
    await this.root.send('BluetoothEmulation.simulateAdvertisement', { entry });
    if (!this.#devices.has(address)) this.#devices.set(address, new Attribute(address, [deviceAddress]));
  }

  #find(id: string): Attribute | undefined {
    return [...this.#devices.values()]
      .flatMap((device) => [...device.subtree()])
      .find((attribute) => attribute.id === id);
  }

  #onDevice({ address, type }: Protocol.BluetoothEmulation.GattOperationReceivedEvent): void {
    // The spec has no step for discovery: a simulated service is known from the start.
    if (type === 'discovery') {
      this.root
        .send('BluetoothEmulation.simulateGATTOperationResponse', { address, type, code: 0 })
        .catch(ignoreGone);
      return;
    }
    const device = this.#devices.get(address);
    device?.begin(type);
    this.#sessions.emit(
      'bluetooth.gattConnectionAttempted',
      { context: this.tab.id, address: device?.path[0] ?? address },
      this.tab,
    );
  }

  #onCharacteristic(event: Protocol.BluetoothEmulation.CharacteristicOperationReceivedEvent): void {
    const characteristic = this.#find(event.characteristicId);
    if (!characteristic) return;
    characteristic.begin(event.type);
    const [address = '', serviceUuid = '', characteristicUuid = ''] = characteristic.path;
    const write = event.writeType === 'write-without-response' ? event.writeType : 'write-with-response';
    const type = event.type === 'write' ? write : event.type;
    const data = event.type === 'write' ? fromBase64(event.data ?? '') : undefined;
    const params = { context: this.tab.id, address, serviceUuid, characteristicUuid, data };
    this.#sessions.emit('bluetooth.characteristicEventGenerated', { ...params, type }, this.tab);
  }

  #onDescriptor(event: Protocol.BluetoothEmulation.DescriptorOperationReceivedEvent): void {
    const { type } = event;
    const descriptor = this.#find(event.descriptorId);
    if (!descriptor) return;
    descriptor.begin(type);
    const [address = '', serviceUuid = '', characteristicUuid = '', descriptorUuid = ''] = descriptor.path;
    const data = type === 'write' ? fromBase64(event.data ?? '') : undefined;
    const params = {
      context: this.tab.id,
      address,
      serviceUuid,
      characteristicUuid,
      descriptorUuid,
      type,
      data,
    };
    this.#sessions.emit('bluetooth.descriptorEventGenerated', params, this.tab);
  }
}
