import assert from 'node:assert/strict';
import { deferred } from '../../shared/async.ts';
import type { Client } from '../../shared/client/index.ts';
import { messageOf } from '../../shared/errors.ts';
import { MAX_MESSAGE_BYTES, MAX_NESTING, MAX_PENDING_COMMANDS } from '../../shared/limits.ts';
import type { Script } from '../../shared/protocol/index.ts';
import { until } from '../harness/processes.ts';
import type { Cleanup } from './cleanup.ts';
import { bounded, figure, MB, scaled, timed, times } from './measure.ts';
import { type Finding, startProbed } from './memory.ts';
import { openSession, openTab, type Server } from './sides.ts';

const HEAP_CAP_MB = 256;
const REFUSAL_SECONDS = 20;
/** Room for the largest message, waiting and in transit. */
const MOST_BACKLOG_BYTES = 4 * MAX_MESSAGE_BYTES;

export async function largeResult(cleanup: Cleanup, server: Server, scale: number): Promise<Finding[]> {
  const tabwire = await startProbed(cleanup);
  const tab = await openTab(cleanup, (await openSession(cleanup, tabwire)).client, server);
  const count = scaled(10 * MB, scale);
  const { ms, result } = await timed(() => tab.evaluate(`'0123456789'.repeat(${count})`));
  const { peakRss } = await tabwire.relayMemory();
  return [
    {
      check: `A result of ${figure((count * 10) / MB)} MB`,
      measured: `${figure(ms)} ms; relay peak ${figure(peakRss / MB)} MB`,
      limit: 'arrives whole',
      met: result.value === '0123456789'.repeat(count),
    },
  ];
}

interface Excess {
  label: string;
  /** What a clear refusal mentions. */
  names: RegExp;
  send(client: Client, context: string): Promise<unknown>;
}

const evaluate = (client: Client, context: string, expression: string): Promise<unknown> =>
  client.send('script.evaluate', { expression, target: { context }, awaitPromise: true });

const SIZE = new RegExp(`${MAX_MESSAGE_BYTES}|MiB|too (large|big)`);

const EXCESSES: Record<string, Excess> = {
  message: {
    label: 'A command past the size limit',
    names: SIZE,
    send: (client, context) => evaluate(client, context, ' '.repeat(MAX_MESSAGE_BYTES)),
  },
  result: {
    label: 'A result past the size limit',
    names: SIZE,
    send: (client, context) => evaluate(client, context, `'x'.repeat(${MAX_MESSAGE_BYTES})`),
  },
  nesting: {
    label: 'A command past the nesting limit',
    names: /nest|deep/i,
    send(client, context) {
      let value: Script.LocalValue = { type: 'null' };
      // An array value takes two levels of JSON.
      for (let depth = 0; depth <= MAX_NESTING; depth += 2) value = { type: 'array', value: [value] };
      const call = { functionDeclaration: '() => {}', target: { context }, awaitPromise: false };
      return client.send('script.callFunction', { ...call, arguments: [value] });
    },
  },
  pending: {
    label: 'One pending command too many',
    names: /pending|await|unanswered/i,
    send: (client, context) =>
      Promise.race(times(MAX_PENDING_COMMANDS + 1, () => evaluate(client, context, 'new Promise(() => {})'))),
  },
};

export const EXCESS_KINDS = Object.keys(EXCESSES);

/** A limit has one size, so this takes no scale. */
export async function refusal(kind: string, cleanup: Cleanup, server: Server): Promise<Finding[]> {
  const { label, names, send } = EXCESSES[kind] as Excess;
  const tabwire = await startProbed(cleanup, [`--max-old-space-size=${HEAP_CAP_MB}`]);
  const bystander = await openTab(cleanup, (await openSession(cleanup, tabwire)).client, server);
  const { client, socket } = await openSession(cleanup, tabwire);
  const { context } = await client.send('browsingContext.create', { type: 'tab' });

  // A command that was never read is refused with no id, or by closing the connection.
  const unread = deferred<string>();
  client.tap((message) => {
    if (message.type === 'error' && message.id === null) unread.resolve(message.message);
  });
  socket.prependListener('close', (code, reason) =>
    unread.resolve(`Closed with ${code}${code === 1009 ? ' (message too big)' : ''} ${reason}`.trim()),
  );
  const { ms, result: answer } = await timed(() =>
    bounded(120, Promise.race([unread.promise, send(client, context).then(() => 'Accepted', messageOf)])),
  );
  assert.equal((await bounded(60, bystander.evaluate('6 * 7'))).value, 42);
  const { peakRss } = await tabwire.relayMemory();
  return [
    {
      check: `${label}, with a heap of ${HEAP_CAP_MB} MB`,
      measured: `${figure(ms)} ms; relay peak ${figure(peakRss / MB)} MB; "${answer.slice(0, 80)}"`,
      limit: `named in ${REFUSAL_SECONDS} s; others go on`,
      met: names.test(answer) && ms <= REFUSAL_SECONDS * 1000,
    },
  ];
}

export async function stalledReader(cleanup: Cleanup, server: Server, scale: number): Promise<Finding[]> {
  const tabwire = await startProbed(cleanup, [`--max-old-space-size=${HEAP_CAP_MB}`]);
  const tab = await openTab(cleanup, (await openSession(cleanup, tabwire)).client, server);
  const { client, socket } = await openSession(cleanup, tabwire);
  const log = (): Promise<unknown> => tab.evaluate(`console.log('x'.repeat(${MB})), console.clear()`);

  // One event is read first, to learn its size and to be sure that the rest are sent.
  let eventBytes = 0;
  socket.on('message', (data: Buffer) => {
    eventBytes = Math.max(eventBytes, data.length);
  });
  await client.send('session.subscribe', { events: ['log.entryAdded'], contexts: [tab.context] });
  await log();
  await until(() => eventBytes >= MB);
  socket.pause();

  const before = (await tabwire.relayMemory(true)).rss;
  const events = scaled((2 * MOST_BACKLOG_BYTES) / eventBytes, scale);
  for (let i = 0; i < events; i++) await bounded(60, log());
  const rise = (await tabwire.relayMemory()).peakRss - before;
  const offered = events * eventBytes;
  const within = rise <= MOST_BACKLOG_BYTES;
  return [
    {
      check: `A client stops reading ${figure(offered / MB)} MB of events`,
      measured: `the relay grew by at most ${figure(rise / MB)} MB`,
      limit: `${figure(MOST_BACKLOG_BYTES / MB)} MB; others go on`,
      met: within && offered <= MOST_BACKLOG_BYTES ? undefined : within,
    },
  ];
}
