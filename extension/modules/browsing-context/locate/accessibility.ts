import type { Protocol } from 'devtools-protocol';
import { within } from '../../../../shared/async.ts';
import { DEADLINES } from '../../../../shared/deadlines.ts';
import { BidiError } from '../../../../shared/errors.ts';
import type { BrowsingContext, Page } from '../../../../shared/protocol/index.ts';
import { callInPage, objectFromPage, PageObject } from '../../../browser/frames/page-call.ts';
import type { Realm } from '../../../browser/frames/realm.ts';
import { ignoreGone } from '../../../cdp/errors.ts';
import { harmless } from '../../../log.ts';
import { isElement, ownDocument } from '../../../page/locate/find.ts';
import { holdActive } from '../../input/hold-active.ts';

/** ARIA's synonyms, and the names that Chrome knows them by. */
const SYNONYMS = new Map([
  ['img', 'image'],
  ['presentation', 'none'],
  ['directory', 'list'],
]);

function describe({ ignored, role, name }: Protocol.Accessibility.AXNode): Page.GetRoleAndNameResult {
  if (ignored) return { role: 'none', name: '' };
  // An element that ARIA has no role for, such as a label, has one of Chrome's own.
  return { role: role?.type === 'role' ? role.value : '', name: name?.value ?? '' };
}

export async function roleAndNameOf(node: PageObject<Node>): Promise<Page.GetRoleAndNameResult> {
  const { realm, objectId } = node;
  const [element, { nodes }] = await Promise.all([
    callInPage(realm, isElement, node),
    realm.target.cdp.send('Accessibility.getPartialAXTree', { objectId, fetchRelatives: false }),
  ]);
  if (!element) throw new BidiError('no such element', 'The node is not an element');
  return nodes[0] ? describe(nodes[0]) : { role: 'none', name: '' };
}

/** At least those nodes that have the role and name. */
async function candidates(realm: Realm, role = '', name = ''): Promise<Protocol.Accessibility.AXNode[]> {
  const { frame, target } = realm;
  // A query is answered with the next frame, which a child frame that is out of sight never gets.
  // Seen in Chrome 156; test: e2e/capture/locate.test.ts, "matches by role in a background tab".
  if (frame?.parent)
    return (await target.cdp.send('Accessibility.getFullAXTree', { frameId: frame.cdpId })).nodes;
  using _active = holdActive(target.tab);
  using root = await objectFromPage(realm, ownDocument);
  const query = { objectId: root?.objectId, role: role || undefined, accessibleName: name || undefined };
  const { nodes } = await within(
    DEADLINES.accessibilityQuery,
    target.cdp.send('Accessibility.queryAXTree', query),
    () => {
      throw new BidiError(
        'unknown error',
        'Chrome did not compute the accessibility tree: the page is not being drawn',
      );
    },
  );
  return nodes;
}

/** The nodes of the realm's document that have the role and name, in no order. They live as long as `owner`. */
export async function accessibleNodes(
  realm: Realm,
  wanted: BrowsingContext.AccessibilityLocator['value'],
  owner: DisposableStack,
): Promise<PageObject<Node>[]> {
  const { cdp } = realm.target;
  const role = SYNONYMS.get(wanted.role ?? '') ?? wanted.role;
  const { name } = wanted;
  const nodes = await candidates(realm, role, name);
  const matches = nodes.filter((node) => {
    const actual = describe(node);
    return !node.ignored && actual.role === (role ?? actual.role) && actual.name === (name ?? actual.name);
  });

  const objectGroup = crypto.randomUUID();
  owner.defer(() => void cdp.send('Runtime.releaseObjectGroup', { objectGroup }).catch(ignoreGone));
  const { executionContextId } = realm;
  const resolved = await Promise.all(
    matches.map(({ backendDOMNodeId: backendNodeId }) =>
      backendNodeId
        ? cdp
            .send('DOM.resolveNode', { backendNodeId, executionContextId, objectGroup })
            .catch(harmless('A node that has gone is no match'))
        : undefined,
    ),
  );
  return resolved.flatMap((node) =>
    node?.object.objectId ? new PageObject<Node>(realm, node.object.objectId) : [],
  );
}
