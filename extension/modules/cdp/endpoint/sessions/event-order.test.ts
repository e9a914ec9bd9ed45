import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EventOrder } from './event-order.ts';
import { KnownFrames } from './known-frames.ts';

const treeOf = (loaderId, children) => ({
  frame: { id: 'top', loaderId },
  childFrames: children.map((id) => ({ frame: { id, parentId: 'top', loaderId: `${loaderId}-${id}` } })),
});

test('of the events around a frame tree, a client hears each frame once, and every realm after the tree', () => {
  const methods = fc.array(
    fc.constantFrom('Page.frameAttached', 'Runtime.executionContextCreated', 'Fetch.requestPaused'),
  );
  fc.assert(
    fc.property(methods, fc.nat(), (names, cut) => {
      const events = names.map((method, index) => ({ method, params: { frameId: String(index) } }));
      const isFrame = ({ method }) => method === 'Page.frameAttached';
      const inTree = events.slice(0, cut % (events.length + 1)).filter(isFrame);
      const heard = [];
      const order = new EventOrder((event) => heard.push(event));
      order.hold();
      for (const event of events) order.push(event);
      order.catchUpWith(
        treeOf(
          'a',
          inTree.map(({ params }) => params.frameId),
        ),
      );
      const before = heard.splice(0);
      order.release();
      const paused = events.filter(({ method }) => method === 'Fetch.requestPaused');
      expect(before).toEqual([...paused, ...inTree]);
      expect(heard).toEqual(events.filter((event) => !before.includes(event)));
    }),
    { seed: 16 },
  );
});

test('the changes from one tree to another leave a client with just the frames of the second', () => {
  const tree = fc
    .tuple(fc.constantFrom('a', 'b'), fc.subarray(['x', 'y', 'z']))
    .map(([loader, ids]) => treeOf(loader, ids));
  const loadersOf = ({ frame, childFrames }) =>
    new Map([frame, ...childFrames.map((child) => child.frame)].map(({ id, loaderId }) => [id, loaderId]));
  fc.assert(
    fc.property(tree, tree, (from, to) => {
      const known = new KnownFrames();
      known.noteTree(from);
      const client = loadersOf(from);
      for (const event of known.changesTo(to)) {
        const { method, params } = event;
        known.note(event);
        if (method === 'Page.frameDetached') expect(client.delete(params.frameId)).toBe(true);
        if (method === 'Page.frameAttached')
          expect(client.size + 1).toBe(client.set(params.frameId, undefined).size);
        if (method !== 'Page.frameNavigated') continue;
        expect(client.get(params.frame.id)).not.toBe(params.frame.loaderId);
        if (!params.frame.parentId) client.clear();
        client.set(params.frame.id, params.frame.loaderId);
      }
      expect(client).toEqual(loadersOf(to));
      expect([...known.changesTo(to)]).toEqual([]);
    }),
    { seed: 16 },
  );
});
