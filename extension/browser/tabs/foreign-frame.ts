import type { Protocol } from 'devtools-protocol';
import { ignore, within } from '../../../shared/async.ts';
import { DEADLINES } from '../../../shared/deadlines.ts';
import { FOREIGN_FRAME } from '../../cdp/debugger.ts';
import type { CdpSession } from '../../cdp/session.ts';

/**
 * Throws while the frame `id` is still loading. Chrome detaches us when another extension's frame starts to load, but
 * refuses to attach only once it has loaded. An attachment made in between could be neither used nor ended, and would
 * leave what it pauses stuck.
 * Seen in Chrome 156; test: e2e/messy-tabs.test.ts, "another extension's frame, added".
 */
export async function avoidForeignFrame(cdp: CdpSession, id: string): Promise<void> {
  const holds = ({ frame, childFrames = [] }: Protocol.Page.FrameTree): boolean =>
    (frame.id === id && /^:?$/.test(frame.url)) || childFrames.some(holds);
  const answer = await within(DEADLINES.foreignFrame, cdp.send('Page.getFrameTree'), ignore);
  if (answer && holds(answer.frameTree)) throw new Error(FOREIGN_FRAME);
}
