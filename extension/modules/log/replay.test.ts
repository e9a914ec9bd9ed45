import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ReplayFilter } from './replay.ts';

test('each message passes once, however often Chrome replays and whatever came while nobody listened', () => {
  const step = fc.record({ gap: fc.nat(1), heard: fc.boolean() });
  fc.assert(
    fc.property(fc.array(step), (steps) => {
      const filter = new ReplayFilter();
      const times = [];
      const passed = [];
      const offer = (time, index) => filter.isNew('realm', time) && passed.push(index);
      const replay = () => {
        filter.reported('realm');
        times.forEach(offer);
      };
      let listening = false;
      for (const { gap, heard } of steps) {
        if (heard && !listening) replay();
        listening = heard;
        times.push((times.at(-1) ?? 0) + gap);
        if (heard) offer(times.at(-1), times.length - 1);
      }
      replay();
      expect(passed).toEqual([...times.keys()]);
    }),
    { seed: 2 },
  );
});
