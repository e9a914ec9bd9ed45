import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expandEventNames, Subscriptions } from './subscriptions.ts';

const TABS = [
  { id: 'a', userContext: 'default' },
  { id: 'b', userContext: 'other' },
];
const EVENTS = ['log.entryAdded', 'script.message'];
const subscription = fc.record({
  events: fc.subarray(EVENTS, { minLength: 1 }),
  scope: fc.constantFrom('global', 'a', 'b', 'default', 'other'),
  channel: fc.constantFrom('', 'x'),
  ended: fc.boolean(),
});

test('an event goes once to each channel that has a live subscription covering it', () => {
  fc.assert(
    fc.property(fc.array(subscription), (list) => {
      const subscriptions = new Subscriptions();
      const ids = list.map(({ events, scope, channel }) =>
        subscriptions.add({
          events: new Set(events),
          contexts: scope.length === 1 ? new Set([scope]) : undefined,
          userContexts: ['default', 'other'].includes(scope) ? new Set([scope]) : undefined,
          route: { own: false, channel: channel ? { channel } : {} },
        }),
      );
      subscriptions.removeByIds(ids.filter((_, index) => list[index].ended));
      for (const event of EVENTS) {
        for (const tab of [...TABS, undefined]) {
          const live = list.filter(
            ({ events, scope, ended }) =>
              !ended && events.includes(event) && ['global', tab?.id, tab?.userContext].includes(scope),
          );
          const channels = subscriptions.routes([event], tab).map(({ channel }) => channel.channel ?? '');
          expect(channels.sort()).toEqual([...new Set(live.map(({ channel }) => channel))].sort());
        }
      }
    }),
    { seed: 7 },
  );
});

test("a module's name stands for its own events alone", () => {
  expect([...expandEventNames(['script', 'browser'])]).toEqual([
    'script.message',
    'script.realmCreated',
    'script.realmDestroyed',
  ]);
});
