import { BidiError } from '../../../shared/errors.ts';
import { CdpError } from '../../cdp/errors.ts';
import { callInPage, PageObject, releaseObject } from './page-call.ts';
import type { Realm } from './realm.ts';

/** A backend node id is unique only in one process, so a shared id also names the node's document, by its loader. */
export function sharedIdOf(loaderId: string, backendNodeId: number): string {
  return `${loaderId}.${backendNodeId}`;
}

async function loaderIdOf({ realm, objectId }: PageObject<Node>): Promise<string | undefined> {
  const { result } = await realm.send('Runtime.callFunctionOn', {
    functionDeclaration: 'function () { return this }',
    objectId,
    serializationOptions: { serialization: 'deep', additionalParameters: { maxNodeDepth: 0 } },
  });
  releaseObject(realm, result.objectId);
  return result.deepSerializedValue?.value?.loaderId;
}

const isOfThisDocument = (node: Node): boolean => (node.ownerDocument ?? node) === document;

/**
 * The node of a shared id as an object of `realm`. Throws `no such node`. It must be of the realm's own document, or,
 * with `anyDocument`, of one that the realm's scripts may touch.
 */
export async function resolveNode<T extends Node = Node>(
  realm: Realm,
  sharedId: string,
  { anyDocument = false } = {},
): Promise<PageObject<T>> {
  const [, loaderId, backendNodeId] = /^(\w+)\.(\d{1,9})$/.exec(sharedId) ?? [];
  let node: PageObject<T> | undefined;
  try {
    if (loaderId && realm.frame) {
      // For a node of another origin, Chrome gives no object.
      const { object } = await realm.send('DOM.resolveNode', {
        backendNodeId: Number(backendNodeId),
        executionContextId: realm.executionContextId,
      });
      if (object.objectId) node = new PageObject(realm, object.objectId);
    }
    if (node && loaderId === realm.frame?.loaderId) return node;
    // The same number may mean another node in this process.
    const same = node && (await loaderIdOf(node)) === loaderId;
    if (node && same && (anyDocument || (await callInPage(realm, isOfThisDocument, node)))) return node;
  } catch (error) {
    if (!(error instanceof CdpError)) throw error;
  }
  node?.[Symbol.dispose]();
  throw new BidiError(
    'no such node',
    `The document has no node with the shared id ${JSON.stringify(sharedId)}`,
  );
}
