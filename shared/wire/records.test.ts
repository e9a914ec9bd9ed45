import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BidiError } from '../errors.ts';
import { Peer } from './peer.ts';
import { decodeRecords, encodeRecord, RecordKind } from './records.ts';

const SEED = { seed: 1, numRuns: 200 };
const { call, answer, ...routed } = RecordKind;

const record = fc.record({
  kind: fc.constantFrom(...Object.values(routed)),
  key: fc.stringMatching(/^[\w:-]*$/),
  json: fc
    .tuple(fc.jsonValue({ stringUnit: 'binary' }), fc.nat(2))
    .map(([value, indent]) => JSON.stringify(value, null, indent)),
});
const meaning = ({ kind, key, json }) => ({ kind, key, value: JSON.parse(json) });

function connected() {
  const near = new Peer({ send: (message) => far.receive(message), defer: queueMicrotask });
  const far = new Peer({ send: (message) => near.receive(message), defer: queueMicrotask });
  return [near, far];
}

test('records come back as they were, however their JSON is laid out', () => {
  const property = fc.property(fc.array(record, { minLength: 1 }), (records) => {
    expect(decodeRecords(records.map(encodeRecord).join('\n')).map(meaning)).toEqual(records.map(meaning));
  });
  fc.assert(property, SEED);
});

test('records and calls keep their order, wherever the flushes fall', async () => {
  const large = { kind: RecordKind.event, key: 's', json: JSON.stringify('x'.repeat(70_000)) };
  const step = fc.oneof(record, fc.constantFrom(large, 'flush', 'notify', 'pause'));
  const property = fc.asyncProperty(fc.array(step), async (steps) => {
    const [near, far] = connected();
    const seen = [];
    far.on('record', (each) => seen.push(meaning(each)));
    far.serve({ note: () => void seen.push('notify'), end: () => [...seen].length });
    const sent = [];
    for (const each of steps) {
      if (each === 'flush') near.flush();
      else if (each === 'pause') await null;
      else if (each === 'notify') sent.push(near.notify('note', {}) ?? each);
      else sent.push(near.post(each) ?? meaning(each));
    }
    expect(await near.call('end', {})).toBe(sent.length);
    expect(seen).toEqual(sent);
  });
  await fc.assert(property, SEED);
});

test("a call fails with its handler's error, or with the reason for a close", async () => {
  const [near, far] = connected();
  far.serve({
    fail: () => Promise.reject(new BidiError('no such frame', 'Gone')),
    hang: () => new Promise(() => {}),
  });
  await expect(near.call('fail', {})).rejects.toMatchObject({ code: 'no such frame', message: 'Gone' });
  await expect(near.call('toString', {})).rejects.toMatchObject({ code: 'unknown command' });
  const pending = near.call('hang', {});
  near.close(new BidiError('unknown error', 'Lost'));
  await expect(pending).rejects.toThrow('Lost');
  await expect(near.call('fail', {})).rejects.toThrow('Lost');
});
