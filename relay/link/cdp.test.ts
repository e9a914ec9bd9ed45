import { PassThrough } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { overPipe } from './cdp.ts';

function pipe() {
  const fromChrome = new PassThrough();
  return { fromChrome, cdp: overPipe(new PassThrough(), fromChrome, '') };
}

const frames = (messages) => Buffer.from(messages.map((message) => `${JSON.stringify(message)}\0`).join(''));

test('answers and events keep their order, wherever the pipe splits them', async () => {
  const property = fc.asyncProperty(
    fc.array(fc.boolean()),
    fc.integer({ min: 1, max: 200 }),
    async (isAnswer, size) => {
      const { cdp, fromChrome } = pipe();
      const seen = [];
      let id = 0;
      cdp.on('event', ({ params }) => seen.push(params.at));
      const messages = isAnswer.map((answer, index) => {
        if (!answer) return { method: 'Some.event', params: { at: `é${index}` } };
        // As on the way to the extension, an answer passes through several promises.
        void cdp
          .forward({ method: 'Some.command' })
          .then(async ({ at }) => at)
          .then((at) => seen.push(at));
        return { id: ++id, result: { at: `é${index}` } };
      });
      const bytes = frames(messages);
      for (let start = 0; start < bytes.length; start += size)
        fromChrome.write(bytes.subarray(start, start + size));
      fromChrome.end();
      await new Promise((resolve) => cdp.on('closed', resolve));
      expect(seen).toEqual(isAnswer.map((_, index) => `é${index}`));
    },
  );
  await fc.assert(property, { seed: 1 });
});

test('a detach fails what is pending on that session and those under it, and a close all the rest', async () => {
  const { cdp, fromChrome } = pipe();
  const [frame, other] = ['frame', 'other'].map((sessionId) =>
    cdp.forward({ method: 'Some.command', sessionId }),
  );
  fromChrome.end(
    frames([
      { method: 'Target.attachedToTarget', params: { sessionId: 'frame' }, sessionId: 'tab' },
      { method: 'Target.detachedFromTarget', params: { sessionId: 'tab' } },
    ]),
  );
  await expect(frame).rejects.toThrow(/not found/);
  await expect(other).rejects.toThrow(/Chrome has closed/);
});
