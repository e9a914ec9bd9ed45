import { BidiError } from '../../../../shared/errors.ts';
import type { BrowsingContext, Script } from '../../../../shared/protocol/index.ts';
import type { Frame } from '../../../browser/frames/frame.ts';
import { containerOf, inUtilityWorld } from '../../../browser/frames/geometry.ts';
import { resolveNode } from '../../../browser/frames/nodes.ts';
import { objectFromPage, type PageObject } from '../../../browser/frames/page-call.ts';
import type { Realm } from '../../../browser/frames/realm.ts';
import { findNodes, itemOf, type Refusal, type Search } from '../../../page/locate/find.ts';
import type { Handlers, ModuleContext } from '../../module.ts';
import { serializeObject } from '../../script/serialize.ts';
import { accessibleNodes, roleAndNameOf } from './accessibility.ts';

type Parameters = BrowsingContext.LocateNodesParameters;
type Found = Script.NodeRemoteValue;

const sharesAPart = ({ internalId, value }: Found): boolean =>
  internalId !== undefined ||
  !!value?.children?.some(sharesAPart) ||
  (!!value?.shadowRoot && sharesAPart(value.shadowRoot));

/** The spec serializes each node by itself. One call for all gives the same, but for nodes that it meets twice. */
async function serializeEach(
  list: PageObject<Node[]>,
  options: Script.SerializationOptions = {},
): Promise<Found[]> {
  const { value } = (await serializeObject(list, { ...options, maxObjectDepth: null })) as { value: Found[] };
  if (value[0] && value[0].type !== 'node')
    throw new BidiError(...(value.map((text) => text.value) as unknown as Refusal));
  return Promise.all(
    value.map(async (found, index) => {
      if (!sharesAPart(found)) return found;
      using node = await objectFromPage(list.realm, itemOf, list, index);
      return (await serializeObject(node as PageObject, options)) as Found;
    }),
  );
}

/** https://w3c.github.io/webdriver-bidi/#command-browsingContext-locateNodes */
async function search(realm: Realm, locator: Search['locator'], params: Parameters): Promise<Found[]> {
  const { startNodes = [], maxNodeCount = 0 } = params;
  using objects = new DisposableStack();
  const resolving = startNodes.map(async ({ sharedId }) => objects.use(await resolveNode(realm, sharedId)));
  // All must be in `objects` before the first failure disposes of it.
  await Promise.allSettled(resolving);
  const starts = await Promise.all(resolving);
  if (locator.type === 'innerText' && !locator.value)
    throw new BidiError('invalid selector', 'The text to look for is empty');
  if (locator.type === 'accessibility' && (locator.value.role ?? locator.value.name) === undefined)
    throw new BidiError('invalid selector', 'An accessibility locator needs a role, a name or both');
  const matches =
    locator.type === 'accessibility' ? await accessibleNodes(realm, locator.value, objects) : [];
  const how: Search = { locator, limit: maxNodeCount, starts: starts.length };
  using list = await objectFromPage(realm, findNodes, how, ...starts, ...matches);
  return await serializeEach(list as PageObject<Node[]>, params.serializationOptions);
}

async function container(
  parent: Frame,
  child: Frame,
  options: Parameters['serializationOptions'],
): Promise<Found[]> {
  if (child.parent !== parent)
    throw new BidiError('invalid argument', `The context ${child.id} is not a child of ${parent.id}`);
  using node = await containerOf(child, parent);
  return [(await serializeObject(node, options)) as Found];
}

export function locateModule({
  browser,
}: ModuleContext): Handlers<'browsingContext.locateNodes' | 'tabwire:page.getRoleAndName'> {
  return {
    async 'browsingContext.locateNodes'(params, { session }) {
      const { locator } = params;
      const frame = await session.frame(params.context);
      if (locator.type !== 'context')
        return { nodes: await inUtilityWorld(frame, (realm) => search(realm, locator, params)) };
      if (params.startNodes) throw new BidiError('invalid argument', 'A context locator takes no startNodes');
      return {
        nodes: await container(frame, browser.frame(locator.value.context), params.serializationOptions),
      };
    },

    async 'tabwire:page.getRoleAndName'({ context, node: { sharedId } }, { session }) {
      using node = await inUtilityWorld(await session.frame(context), (realm) =>
        resolveNode(realm, sharedId),
      );
      return await roleAndNameOf(node);
    },
  };
}
