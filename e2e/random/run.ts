/** Seeded random sessions. A failure is shrunk, and printed with the seed that repeats it. */
import assert from 'node:assert';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { loggedErrors } from '../harness/relay.ts';
import { Actor } from './actor.ts';
import { CDP_COMMANDS, CdpActor } from './cdp.ts';
import { COMMANDS } from './commands.ts';
import { startWorld } from './world.ts';

const STEPS = 16;
/** A step that waits for its answer goes on after this, as a later step may be what it waits for. */
const STEP_WAIT_MS = 700;
/** Longer than any deadline that these commands can meet. */
const ANSWER_LIMIT_MS = 45_000;

/** One run: two BiDi clients, a CDP client and a user, in one Chrome. */
class Run {
  faults = [];
  /** Every client so far. */
  actors = [];
  seats = [undefined, undefined];
  cdpActors = [];

  constructor(world) {
    this.world = world;
  }

  /** The client in a seat. One whose session has ended connects again. */
  async actor(seat) {
    if (this.seats[seat]?.open) return this.seats[seat];
    await this.world.panel.resume();
    const actor = await Actor.connect(this.world, this.faults, seat ? 'ignore' : 'dismiss');
    this.actors.push(actor);
    this.seats[seat] = actor;
    await actor.send('session.subscribe', { events: ['browsingContext.contextCreated'] });
    if (!actor.contexts.length) await actor.send('browsingContext.create', { type: 'tab', background: true });
    return actor;
  }

  /** The CDP client. One whose session has ended connects again. */
  async cdpActor() {
    if (!this.cdpActors.at(-1)?.open) {
      await this.world.panel.resume();
      this.cdpActors.push(await CdpActor.connect(this.world, this.faults));
    }
    return this.cdpActors.at(-1);
  }

  /** A dialog may rightly hold a command up, so each is closed until all have answered. */
  async finish() {
    const deadline = Date.now() + ANSWER_LIMIT_MS;
    const everyone = [...this.actors, ...this.cdpActors];
    const unanswered = () => everyone.flatMap(({ pending }) => [...pending.values()]);
    while (unanswered().length && Date.now() < deadline) {
      const actor = this.actors.findLast(({ open }) => open);
      for (const context of actor?.contexts ?? [])
        actor.client.send('browsingContext.handleUserPrompt', { context }).catch(() => {});
      await sleep(100);
    }
    const hung = unanswered();
    await Promise.all(everyone.map(({ client }) => client.close()));
    await this.world.assertAsBefore();
    assert.deepEqual(
      { hung, faults: this.faults, logged: loggedErrors.splice(0) },
      { hung: [], faults: [], logged: [] },
    );
  }
}

function step(label, run) {
  return {
    check: () => true,
    toString: () => label,
    run(model, real) {
      if (process.env.RANDOM_LOG) console.error(`  ${label}`);
      return run(model, real);
    },
  };
}

/** Chooses from lists, by a seed. */
function picker(seed) {
  let state = seed;
  return (list) => {
    const chosen = list[state % list.length];
    state = Math.floor(state / list.length);
    return chosen;
  };
}

function choicesOf(urlNames) {
  return fc.record({
    seat: fc.nat(1),
    waits: fc.boolean(),
    newest: fc.nat(3),
    urlName: fc.constantFrom(...urlNames),
    seed: fc.nat(9999),
  });
}

function cdpStep(name, send, urlNames) {
  return choicesOf(urlNames).map(({ waits, newest, urlName, seed }) =>
    step(`CDP.${name}(page -${newest}, ${urlName}, ${seed})${waits ? '' : '&'}`, async (_, run) => {
      const actor = await run.cdpActor();
      const page = actor.pages.at(-1 - (newest % actor.pages.length)) ?? {
        sessionId: 'none',
        targetId: 'none',
      };
      const toPage = (method, params) => actor.send(method, params, page.sessionId);
      const sent = send({ send: toPage, page, url: run.world.urls[urlName], pick: picker(seed) });
      if (waits) await Promise.race([sent, sleep(STEP_WAIT_MS)]);
    }),
  );
}

function clientStep(name, send, urlNames) {
  return choicesOf(urlNames).map(({ seat, waits, newest, urlName, seed }) =>
    step(
      `${'AB'[seat]}.${name}(context -${newest}, ${urlName}, ${seed})${waits ? '' : '&'}`,
      async (_, run) => {
        const { world } = run;
        const actor = await run.actor(seat);
        const pick = picker(seed);
        const context = actor.contexts.at(-1 - (newest % actor.contexts.length)) ?? 'none';
        const { ids } = actor;
        const sent = send({
          send: actor.send.bind(actor),
          context,
          url: world.urls[urlName],
          pick,
          ids,
          world,
        });
        if (waits) await Promise.race([sent, sleep(STEP_WAIT_MS)]);
      },
    ),
  );
}

/** What the user, or a client's own end, may do at any moment. The model knows whether the scope is restricted. */
const INTERRUPTIONS = {
  pause: (_, { world }) => world.panel.resume().then(world.panel.pause),
  end: (_, { world }, nth) => world.panel.press('End', nth),
  async unshare(model, { world }, nth) {
    if (model.restricted) await world.panel.press('Unshare', nth);
    else await world.panel.setScope('shared');
    model.restricted = true;
  },
  async leave(_, { seats }, nth) {
    await seats[nth % 2]?.client.close();
  },
};

function stepsOf(urlNames) {
  const clients = Object.entries(COMMANDS).flatMap(([name, entry]) => {
    const [weight, send] = Array.isArray(entry) ? entry : [1, entry];
    return Array.from({ length: weight }, () => clientStep(name, send, urlNames));
  });
  const cdpClients = Object.entries(CDP_COMMANDS).flatMap(([name, [weight, send]]) =>
    Array.from({ length: weight }, () => cdpStep(name, send, urlNames)),
  );
  const interruptions = Object.entries(INTERRUPTIONS).map(([name, act]) =>
    fc.record({ nth: fc.nat(2), after: fc.nat(60) }).map(({ nth, after }) =>
      step(`${name}(${nth}, after ${after} ms)`, async (model, run) => {
        await sleep(after);
        await act(model, run, nth);
        // A client learns of its end a moment later.
        await Promise.all(
          run.seats.map((actor) => actor?.send('script.removePreloadScript', { script: '' })),
        );
      }),
    ),
  );
  return fc.commands([...clients, ...cdpClients, ...interruptions], { maxCommands: STEPS, size: 'max' });
}

/** Throws for the first of `runs` sessions that does not hold. Resolves with the number of steps that were taken. */
export async function runRandomSessions({ link, seed, runs, shrink = true, path = undefined }) {
  let world = await startWorld({ link });
  let steps = 0;
  const property = fc.asyncProperty(stepsOf(Object.keys(world.urls)), async (commands) => {
    const run = new Run(world);
    if (process.env.RANDOM_LOG) console.error('run');
    try {
      await fc.asyncModelRun(() => ({ model: { restricted: false }, real: run }), commands);
      steps += [...commands].length;
      await run.finish();
      await world.reset();
    } catch (error) {
      // Shrinking needs a Chrome that the failure has not spoiled.
      await world.stop();
      world = await startWorld({ link });
      throw error;
    }
  });
  try {
    await fc.assert(property, {
      seed,
      path,
      numRuns: runs,
      endOnFailure: !shrink,
      includeErrorInReport: true,
      unbiased: true,
    });
  } finally {
    await world.stop();
  }
  return steps;
}
