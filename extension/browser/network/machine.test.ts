import fc from 'fast-check';
import { expect, test } from 'vitest';
import { headerValue } from './headers.ts';
import { RequestMachine } from './machine.ts';

const hopArbitrary = fc.record({
  cached: fc.constantFrom(false, false, 'disk', 'memory'),
  pauseRequest: fc.boolean(),
  pauseResponse: fc.boolean(),
  challenges: fc.nat(2),
});
const scenario = fc.record({
  hops: fc.array(hopArbitrary, { minLength: 1, maxLength: 4 }),
  ending: fc.constantFrom('finishes', 'breaks off', 'gets no response'),
  choices: fc.infiniteStream(fc.nat()),
});

/**
 * What Chrome would send, as one queue for each source. An event's `after` is the number of pauses that must have
 * been reported, and so answered, before Chrome can get that far. The renderer follows redirects itself, so it has
 * announced `afterHops` hops by the time of a pause.
 */
function script({ hops, ending }) {
  const queues = { renderer: [], network: [], interceptor: [] };
  const expected = [];
  let pauses = 0;
  const add = (queue, input, ...values) => queues[queue].push({ after: pauses, input, values });
  let redirect = {};
  for (const [index, { cached, pauseRequest, pauseResponse, challenges }] of hops.entries()) {
    const last = index === hops.length - 1;
    const request = { url: `http://a.test/${index}`, method: 'GET', headers: {} };
    const status = last ? 200 : 302;
    const pause = (stage, more = {}) => {
      queues.interceptor.push({
        after: pauses,
        afterHops: index,
        input: 'paused',
        values: [{ stage, event: { request, ...more } }],
      });
      pauses++;
    };
    add('renderer', 'sent', { request, ...redirect });
    if (cached === 'memory') add('renderer', 'servedFromMemory');
    if (pauseRequest) pause('beforeRequestSent');
    expected.push(`beforeRequestSent ${index} ${pauseRequest}`);
    if (!cached) add('network', 'requestExtra', { headers: { hop: `${index}` } });
    for (let count = 0; count < (pauseRequest && !cached ? challenges : 0); count++) {
      pause('authRequired', { authChallenge: { scheme: 'basic', realm: '' } });
      if (!count) expected.push(`responseStarted ${index} false`);
      expected.push(`authRequired ${index} true`);
    }
    if (last && ending === 'gets no response') break;
    if (!cached) add('network', 'responseExtra', { statusCode: status, headers: { hop: `${index}` } });
    if (pauseResponse) pause('responseStarted', { responseStatusCode: status });
    expected.push(`responseStarted ${index} ${pauseResponse}`);
    const response = { status, headers: {} };
    if (last) add('renderer', 'responded', { response, hasExtraInfo: cached !== 'disk' });
    else expected.push(`responseCompleted ${index} false`);
    redirect = { redirectResponse: response, redirectHasExtraInfo: cached !== 'disk' };
  }
  if (ending === 'finishes') add('renderer', 'finished', 1, 1);
  else add('renderer', 'failed', 'net::ERR_FAILED');
  expected.push(`${ending === 'finishes' ? 'responseCompleted' : 'fetchError'} ${hops.length - 1} false`);
  return { queues, expected };
}

/** Feeds the queues in the order that `choices` picks. `hurries` says whether the clock runs out after an event. */
function run(queues, choices, hurries = () => false) {
  const steps = [];
  let stalls = 0;
  const machine = new RequestMachine(({ stage, hop, paused, again }) =>
    steps.push({
      stage,
      index: hop.index,
      paused: !!paused,
      again,
      responseHop: headerValue(hop.head.headers, 'hop'),
    }),
  );
  const hasEvents = () => Object.values(queues).some((queue) => queue.length);
  while (hasEvents()) {
    const answered = steps.filter(({ paused }) => paused).length;
    const announced = machine.hops.filter(({ sent }) => sent).length;
    const ready = Object.values(queues).filter(
      ([next]) => next?.after <= answered && (next.afterHops ?? 0) <= announced,
    );
    if (ready.length) {
      const { input, values } = ready[choices.next().value % ready.length].shift();
      machine[input](...values);
    } else {
      expect(machine.waiting, 'a request that is stuck must ask for the clock').toBe(true);
      stalls++;
      machine.hurry();
    }
    if (hurries()) machine.hurry();
  }
  return { steps, machine, stalls };
}

const label = ({ stage, index, paused }) => `${stage} ${index} ${paused}`;
const options = { seed: 4, numRuns: 500 };

test('each stage is reported once and in order, however the sources overtake one another', () => {
  fc.assert(
    fc.property(scenario, (input) => {
      const { queues, expected } = script(input);
      const { steps, machine, stalls } = run(queues, input.choices);
      expect(stalls).toBe(0);
      expect(steps.map(label)).toEqual(expected);
      expect([machine.ended, machine.waiting]).toEqual([true, false]);
      for (const { stage, index, responseHop } of steps) {
        if (stage === 'responseCompleted')
          expect(responseHop).toBe(input.hops[index].cached ? undefined : `${index}`);
      }
    }),
    options,
  );
});

test('a request ends, in order, when the network service says nothing at all', () => {
  fc.assert(
    fc.property(scenario, (input) => {
      const { queues, expected } = script(input);
      const { steps, machine } = run({ ...queues, network: [] }, input.choices);
      if (machine.waiting) machine.hurry();
      expect(steps.map(label)).toEqual(expected);
    }),
    options,
  );
});

test('no pause is lost, and nothing follows the end, whenever the clock runs out', () => {
  fc.assert(
    fc.property(scenario, (input) => {
      const { queues, expected } = script(input);
      const pauses = queues.interceptor.length;
      const { steps, machine } = run(queues, input.choices, () => input.choices.next().value % 3 === 0);
      machine.hurry();
      expect(steps.filter(({ paused }) => paused)).toHaveLength(pauses);
      const withoutPauses = (line) => line.replace(/ \w+$/, '');
      expect(
        steps
          .filter(({ again }) => !again)
          .map(label)
          .map(withoutPauses),
      ).toEqual(expected.map(withoutPauses));
    }),
    options,
  );
});
