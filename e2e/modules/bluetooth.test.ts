import fc from 'fast-check';
import puppeteer from 'puppeteer-core';
import { expect, test } from 'vitest';
import { expectError, until } from '../harness/index.ts';
import { asUser, useLinkedBrowser } from './linked.ts';

// Linux has Web Bluetooth only with this switch.
const t = useLinkedBrowser(['--enable-features=WebBluetooth,WebBluetoothNewPermissionsBackend']);

const uuid = (short) => `0000${short}-0000-1000-8000-00805f9b34fb`;
const address = '0a:09:09:09:09:09';
const [serviceUuid, characteristicUuid, descriptorUuid] = ['180d', '2a21', '2901'].map(uuid);
const CHARACTERISTIC = { address, serviceUuid, characteristicUuid };
const DESCRIPTOR = { ...CHARACTERISTIC, descriptorUuid };
const PERIPHERAL = {
  address,
  name: 'Pulse',
  manufacturerData: [{ key: 17, data: 'AP8' }],
  knownServiceUuids: [serviceUuid],
};
const PROMPT = 'bluetooth.requestDevicePromptUpdated';
const REQUEST = `(window.device = await navigator.bluetooth.requestDevice({ acceptAllDevices: true, optionalServices: ['heart_rate'] })).name`;

const send = (command, params = {}, session = t) =>
  session.send(`bluetooth.${command}`, { context: session.context, ...params });
const available = (context = t.context) => t.evaluate('navigator.bluetooth.getAvailability()', context);

/** Starts `expression` in the page, and gives the event that it causes and its later outcome. */
async function begin(event, expression, where = undefined) {
  let outcome;
  // Chrome may refuse a request that comes in the same task as its user activation.
  if (event === PROMPT) await asUser(t, '0');
  const [[params]] = await t.waitForEvents([{ event, where }], () => {
    outcome = asUser(t, expression);
  });
  return { params, outcome };
}

async function pair() {
  await t.open();
  await send('simulateAdapter', { state: 'powered-on' });
  await send('simulatePreconnectedPeripheral', PERIPHERAL);
  const { params, outcome } = await begin(PROMPT, REQUEST, ({ devices }) => devices.length);
  await send('handleRequestDevicePrompt', {
    prompt: params.prompt,
    accept: true,
    device: params.devices[0].id,
  });
  expect(await outcome).toBe('Pulse');
}

const attempt = () => begin('bluetooth.gattConnectionAttempted', '(await device.gatt.connect()).connected');

async function connect() {
  await pair();
  const { outcome } = await attempt();
  await send('simulateGattConnectionResponse', { address, code: 0 });
  expect(await outcome).toBe(true);
}

async function furnish() {
  await send('simulateService', { address, uuid: serviceUuid, type: 'add' });
  const characteristicProperties = { read: true, write: true, writeWithoutResponse: true, notify: true };
  await send('simulateCharacteristic', { ...CHARACTERISTIC, characteristicProperties, type: 'add' });
  await send('simulateDescriptor', { ...DESCRIPTOR, type: 'add' });
  await send('simulateDescriptor', { ...DESCRIPTOR, descriptorUuid: uuid('2902'), type: 'add' });
  await lookUp();
}

async function lookUp() {
  await t.evaluate(`(async () => {
    window.service = await device.gatt.getPrimaryService('heart_rate');
    window.characteristic = await service.getCharacteristic('${characteristicUuid}');
    window.descriptor = await characteristic.getDescriptor('${descriptorUuid}');
  })()`);
}

test('an adapter is there in each state but "absent", until it is disabled', async () => {
  await t.open();
  await expectError(
    send('simulatePreconnectedPeripheral', PERIPHERAL),
    'invalid argument',
    /no simulated adapter/,
  );
  for (const state of ['powered-on', 'absent', 'powered-off']) {
    await send('simulateAdapter', { state });
    expect(await available()).toBe(state !== 'absent');
  }
  await expectError(
    send('simulateAdapter', { state: 'absent', leSupported: false }),
    'invalid argument',
    /leSupported/,
  );
  await send('disableSimulation');
  await expectError(
    send('simulatePreconnectedPeripheral', PERIPHERAL),
    'invalid argument',
    /no simulated adapter/,
  );
  await send('simulateAdapter', { state: 'powered-on', leSupported: false });
  expect(await available()).toBe(false);
});

test("the adapter reaches other tabs, is one session's, and ends with that session or its tab", async () => {
  await t.open();
  const real = await available();
  for (const end of ['session.end', 'browsingContext.close']) {
    const other = await t.connect();
    other.context = await other.newTab();
    await send('simulateAdapter', { state: real ? 'absent' : 'powered-on' }, other);
    expect(await available()).toBe(!real);
    await expectError(
      send('simulateAdapter', { state: 'absent' }),
      'unsupported operation',
      /another session/,
    );
    await other.send(end, { context: other.context });
    await until(async () => (await available()) === real);
  }
});

test('a prompt lists what advertises, and is accepted or dismissed once', async () => {
  await t.open();
  await send('simulateAdapter', { state: 'powered-on' });
  const filtered = `(await navigator.bluetooth.requestDevice({ filters: [{ services: ['heart_rate'] }] })).constructor.name`;
  const { params, outcome } = await begin(PROMPT, filtered);
  const { prompt } = params;
  expect(params).toEqual({ context: t.context, prompt, devices: [] });
  const [[{ devices }]] = await t.waitForEvents(
    [{ event: PROMPT, where: (event) => event.devices.length }],
    () =>
      send('simulateAdvertisement', {
        scanEntry: { deviceAddress: address, rssi: -10, scanRecord: { name: 'Beacon', uuids: ['180D'] } },
      }),
  );
  expect(devices).toEqual([{ id: expect.any(String), name: 'Beacon' }]);
  await expectError(send('handleRequestDevicePrompt', { prompt: 'none', accept: false }), 'no such prompt');
  await expectError(
    send('handleRequestDevicePrompt', { prompt, accept: true, device: 'none' }),
    'no such device',
  );
  await send('handleRequestDevicePrompt', { prompt, accept: true, device: devices[0].id });
  expect(await outcome).toBe('BluetoothDevice');
  await expectError(send('handleRequestDevicePrompt', { prompt, accept: false }), 'no such prompt');

  const second = await begin(PROMPT, REQUEST);
  await send('handleRequestDevicePrompt', { prompt: second.params.prompt, accept: false });
  expect(await second.outcome).toBe('NotFoundError');
});

test('a connection succeeds, fails or is lost as the client says', async () => {
  await pair();
  await expectError(send('simulateGattConnectionResponse', { address, code: 0 }), 'invalid element state');
  for (const [command, code, result] of [
    ['simulateGattConnectionResponse', 8, 'NetworkError'],
    ['simulateGattDisconnection', undefined, 'NetworkError'],
    ['simulateGattConnectionResponse', 0, true],
  ]) {
    const { params, outcome } = await attempt();
    expect(params).toEqual({ context: t.context, address });
    await send(command, { address, code });
    expect(await outcome).toBe(result);
  }
  await t.evaluate('void (lost = new Promise((resolve) => (device.ongattserverdisconnected = resolve)))');
  await send('simulateGattDisconnection', { address });
  expect(await t.evaluate('lost.then(() => device.gatt.connected)')).toBe(false);
});

test('services, characteristics and descriptors come and go, and outlast a connection', async () => {
  await connect();
  await furnish();
  await send('simulateGattDisconnection', { address });
  await until(() => t.evaluate('!device.gatt.connected'));
  const { outcome } = await attempt();
  await send('simulateGattConnectionResponse', { address, code: 0 });
  await outcome;
  await lookUp();
  expect(await t.evaluate('[characteristic.properties.notify, characteristic.properties.indicate]')).toEqual([
    true,
    false,
  ]);
  for (const [command, place, list, left] of [
    ['simulateDescriptor', DESCRIPTOR, 'characteristic.getDescriptors()', [uuid('2902')]],
    ['simulateCharacteristic', CHARACTERISTIC, 'service.getCharacteristics()', 'NotFoundError'],
    ['simulateService', { address, uuid: serviceUuid }, 'device.gatt.getPrimaryServices()', 'NotFoundError'],
  ]) {
    await expectError(send(command, { ...place, type: 'add' }), 'invalid element state', /already/);
    await send(command, { ...place, type: 'remove' });
    expect(await asUser(t, `(await ${list}).map(({ uuid }) => uuid)`)).toEqual(left);
    await expectError(send(command, { ...place, type: 'remove' }), 'invalid element state', /has no/);
  }
});

test('each operation is reported, and ends as the client says', async () => {
  await connect();
  await furnish();
  const read = (what) => `[...new Uint8Array((await ${what}.readValue()).buffer)]`;
  const done = (call) => `(await ${call}, 'done')`;
  const bytes = 'Uint8Array.of(0, 255)';
  for (const [kind, place, expression, event, type, result] of [
    ['Characteristic', CHARACTERISTIC, read('characteristic'), { type: 'read' }, 'read', [1, 200]],
    [
      'Characteristic',
      CHARACTERISTIC,
      done(`characteristic.writeValueWithResponse(${bytes})`),
      { type: 'write-with-response', data: [0, 255] },
      'write',
      'done',
    ],
    [
      'Characteristic',
      CHARACTERISTIC,
      done(`characteristic.writeValueWithoutResponse(${bytes})`),
      { type: 'write-without-response', data: [0, 255] },
      'write',
      'done',
    ],
    ['Descriptor', DESCRIPTOR, read('descriptor'), { type: 'read' }, 'read', [1, 200]],
    [
      'Descriptor',
      DESCRIPTOR,
      done(`descriptor.writeValue(${bytes})`),
      { type: 'write', data: [0, 255] },
      'write',
      'done',
    ],
    [
      'Characteristic',
      CHARACTERISTIC,
      done('characteristic.startNotifications()'),
      { type: 'subscribe-to-notifications' },
      'subscribe-to-notifications',
      'done',
    ],
  ]) {
    const respond = (code) => send(`simulate${kind}Response`, { ...place, type, code, data: [1, 200] });
    await expectError(respond(0), 'invalid element state', /waits for a response/);
    for (const code of [1, 0x80, 0]) {
      const { params, outcome } = await begin(`bluetooth.${kind.toLowerCase()}EventGenerated`, expression);
      expect(params).toEqual({ context: t.context, ...place, ...event });
      await respond(code);
      // A write without a response cannot fail.
      const fails = code && event.type !== 'write-without-response';
      expect(await outcome).toEqual(fails ? 'NotSupportedError' : result);
    }
  }
  const { params, outcome } = await begin(
    'bluetooth.characteristicEventGenerated',
    done('characteristic.stopNotifications()'),
  );
  expect(params.type).toBe('unsubscribe-from-notifications');
  await send('simulateCharacteristicResponse', { ...CHARACTERISTIC, type: params.type, code: 0 });
  expect(await outcome).toBe('done');
});

test('what is no address, UUID, base64 or top-level context is refused', async () => {
  await t.open('<iframe></iframe>');
  await expectError(
    send('simulateAdapter', { context: (await t.frames())[0], state: 'absent' }),
    'invalid argument',
  );
  await expectError(send('disableSimulation', { context: 'none' }), 'no such frame');
  await send('simulateAdapter', { state: 'powered-on' });
  const add = (more) => send('simulatePreconnectedPeripheral', { ...PERIPHERAL, ...more });
  await expectError(add({ address: 'here' }), 'invalid argument', /not an address/);
  await expectError(add({ knownServiceUuids: ['heart'] }), 'invalid argument', /not a UUID/);
  await expectError(add({ manufacturerData: [{ key: 1, data: '!' }] }), 'invalid argument', /base64/);
  await expectError(
    send('simulateGattDisconnection', { address }),
    'invalid argument',
    /No simulated device/,
  );
  await add({});
  await expectError(add({ address: address.toUpperCase() }), 'invalid argument', /already/);
});

test("Puppeteer's emulation and device prompt work", async () => {
  const browser = await puppeteer.connect({ browserWSEndpoint: t.relay.url, protocol: 'webDriverBiDi' });
  try {
    const page = await browser.newPage();
    await page.goto(t.server.page());
    await page.bluetooth.emulateAdapter('powered-off');
    await page.bluetooth.emulateAdapter('powered-on');
    await page.bluetooth.simulatePreconnectedPeripheral({ ...PERIPHERAL });
    await page.evaluate('0');
    const [name] = await Promise.all([
      page.waitForDevicePrompt().then((prompt) => prompt.select(prompt.devices[0])),
      page.evaluate(`(async () => ${REQUEST})()`),
    ]).then((results) => results.reverse());
    expect(name).toBe('Pulse');
    await page.bluetooth.disableEmulation();
  } finally {
    await browser.disconnect();
  }
});

/** What the page and the client can do, in any order. */
const STEPS = {
  ...Object.fromEntries(
    [
      'device.gatt.connect()',
      'device.gatt.disconnect()',
      'device.gatt.getPrimaryServices()',
      'characteristic.readValue()',
      'characteristic.writeValueWithResponse(Uint8Array.of(1))',
      'characteristic.startNotifications()',
      'characteristic.stopNotifications()',
      'descriptor.readValue()',
      'descriptor.writeValue(new Uint8Array())',
    ].map((call) => [
      call,
      () =>
        t.evaluate(
          `Promise.race([(async () => ${call})(), navigator.bluetooth.getAvailability()]).then(() => 1, () => 0)`,
        ),
    ]),
  ),
  ...Object.fromEntries(
    [
      ...['absent', 'powered-off', 'powered-on'].map((state) => ['simulateAdapter', { state }]),
      ['simulateGattDisconnection', { address }],
      ['simulateAdvertisement', { scanEntry: { deviceAddress: address, rssi: 0, scanRecord: {} } }],
      ...[0, 5].flatMap((code) => [
        ['simulateGattConnectionResponse', { address, code }],
        ...['read', 'write', 'subscribe-to-notifications', 'unsubscribe-from-notifications'].map((type) => [
          'simulateCharacteristicResponse',
          { ...CHARACTERISTIC, type, code },
        ]),
        ...['read', 'write'].map((type) => ['simulateDescriptorResponse', { ...DESCRIPTOR, type, code }]),
      ]),
      ...['add', 'remove'].flatMap((type) => [
        ['simulateService', { address, uuid: serviceUuid, type }],
        [
          'simulateCharacteristic',
          { ...CHARACTERISTIC, type, characteristicProperties: type === 'add' ? {} : undefined },
        ],
        ['simulateDescriptor', { ...DESCRIPTOR, type }],
      ]),
    ].map(([command, params]) => [
      `${command} ${params.type ?? params.state ?? ''} ${params.code ?? ''}`,
      () =>
        send(command, params).catch((error) =>
          expect(error.code, error.message).toMatch(/^invalid (argument|element state)$/),
        ),
    ]),
  ),
};

test('no order of steps crashes Chrome, or gets an error of its own', async () => {
  const names = Object.keys(STEPS);
  const step = fc.oneof(fc.constantFrom(...names.slice(0, 9)), fc.constantFrom(...names));
  for (const steps of fc.sample(fc.array(step, { minLength: 25, maxLength: 25 }), {
    seed: 1,
    numRuns: 4,
  })) {
    await connect();
    await furnish();
    for (const [index, name] of steps.entries())
      await STEPS[name]().catch((cause) => {
        throw new Error(`After ${steps.slice(0, index + 1).join(', ')}`, { cause });
      });
    await send('disableSimulation');
  }
  expect(await t.evaluate('1')).toBe(1);
});
