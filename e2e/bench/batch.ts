import assert from 'node:assert/strict';
import type { WebSocket } from 'ws';
import type { Socket } from '../../shared/client/client.ts';
import type { Batch, BrowsingContext, Script } from '../../shared/protocol/index.ts';
import type { Cleanup } from './cleanup.ts';
import type { Trial } from './measure.ts';
import { openSession, openTab, type Server, type Tabwire } from './sides.ts';
import { clicking, typing } from './workloads.ts';

export const LATENCY_MS = 100;

/** The field appears a while after `show()`, and the result a while after the click. */
const FORM = `<body><script>
function show() {
  document.body.replaceChildren();
  setTimeout(() => {
    document.body.innerHTML = '<input id=field><button id=go>Go</button>';
    field.focus();
    go.onclick = () => setTimeout(() => document.body.append(
      Object.assign(document.createElement('output'), { title: field.value })), 50);
  }, 150);
}
</script>`;

/** Delays each message by half the round trip. */
function distant(socket: WebSocket): Socket {
  const later = (work: () => void): void => void setTimeout(work, LATENCY_MS / 2);
  return {
    send: (text) => later(() => socket.send(text)),
    close: () => later(() => socket.close()),
    on: (event: string, listener: (...args: never[]) => void) =>
      socket.on(event, (...args) => later(() => listener(...(args as never[])))),
  };
}

/** "Wait for the field, type, click, wait for the result", as one batch and as single commands. */
export async function prepareBatch(cleanup: Cleanup, tabwire: Tabwire, server: Server): Promise<Trial[]> {
  const { client } = await openSession(cleanup, tabwire, distant);
  const { context, load, evaluate } = await openTab(cleanup, client, server);
  await load(FORM);
  const query = (value: string): BrowsingContext.LocateNodesParameters => ({
    context,
    locator: { type: 'css', value },
  });
  const [form, output] = [query('#field, #go'), query('output')];
  const keys = { context, actions: typing('hello') };

  async function batched(): Promise<Script.NodeRemoteValue[]> {
    const until: Batch.Until = { pointer: '/nodes', is: 'nonEmpty', timeout: 10_000 };
    const button = { sharedId: { $ref: '/form/nodes/1/sharedId' } } as unknown as Script.SharedReference;
    const { results } = await client.send('tabwire:batch.run', {
      steps: [
        { method: 'browsingContext.locateNodes', params: { ...form }, until, as: 'form' },
        { method: 'input.performActions', params: keys },
        { method: 'input.performActions', params: { context, actions: clicking(button) } },
        { method: 'browsingContext.locateNodes', params: { ...output }, until },
      ],
    });
    return (results.at(-1) as BrowsingContext.LocateNodesResult).nodes;
  }

  async function waitFor(params: BrowsingContext.LocateNodesParameters): Promise<Script.NodeRemoteValue[]> {
    for (;;) {
      const { nodes } = await client.send('browsingContext.locateNodes', params);
      if (nodes.length) return nodes;
    }
  }

  async function singly(): Promise<Script.NodeRemoteValue[]> {
    const [, button] = await waitFor(form);
    assert(button?.sharedId);
    await client.send('input.performActions', keys);
    await client.send('input.performActions', { context, actions: clicking({ sharedId: button.sharedId }) });
    return waitFor(output);
  }

  return [batched, singly].map((run) => ({
    before: () => evaluate('show()'),
    run,
    check([node]: Script.NodeRemoteValue[]) {
      assert.equal(node?.value?.attributes?.title, 'hello');
      return node?.value;
    },
  }));
}
