import { ignore, within } from '../../../shared/async.ts';
import { DEADLINES } from '../../../shared/deadlines.ts';
import type { Frame } from '../../browser/frames/frame.ts';
import { inUtilityWorld } from '../../browser/frames/geometry.ts';
import { resolveNode } from '../../browser/frames/nodes.ts';
import { callInPage, objectFromPage, type PageObject } from '../../browser/frames/page-call.ts';
import type { Realm } from '../../browser/frames/realm.ts';
import { harmless } from '../../log.ts';
import type { Draft } from '../../page/markdown/index.ts';
import source from '../../page/markdown/index.ts?page';

/** Turndown tries out `window.DOMParser` as it loads, and under Trusted Types the page would hear of that. */
const DRAFT = `function (node) { const window = {}; return ${source}.draft(node); }`;

async function frameMarkdown(parent: Frame, draft: PageObject<Draft>, index: number): Promise<string> {
  const { realm } = draft;
  using owner = await objectFromPage(realm, (from: Draft, at: number) => from.frames[at], draft, index);
  const { node } = await realm.target.cdp.send('DOM.describeNode', { objectId: owner?.objectId });
  const child = [...parent.children].find(({ id }) => id === node.frameId);
  // A lazy frame gets no realm until it loads.
  if (!child || (child.url === 'about:blank' && !child.realms.size)) return '';
  return await markdownOf(child);
}

/** The visible content of a frame's document, or of one of its nodes, with that of the frames in it. */
export function markdownOf(frame: Frame, sharedId?: string): Promise<string> {
  return inUtilityWorld(frame, (realm) => convert(frame, realm, sharedId));
}

async function convert(frame: Frame, realm: Realm, sharedId: string | undefined): Promise<string> {
  using node = sharedId === undefined ? undefined : await resolveNode(realm, sharedId);
  using draft = await objectFromPage<[Node | undefined], Draft>(realm, DRAFT, node);
  if (!draft) return '';
  const length = frame.children.size && (await callInPage(realm, (from: Draft) => from.frames.length, draft));
  const frames = await Promise.all(
    Array.from({ length }, (_, index) =>
      within(
        DEADLINES.markdownFrame,
        frameMarkdown(frame, draft, index).catch(harmless('A frame that cannot be read is left out')),
        ignore,
      ),
    ),
  );
  return await callInPage(
    realm,
    (from: Draft, markdowns: string[]) => from.finish(markdowns),
    draft,
    frames.map((markdown) => markdown ?? ''),
  );
}
