import { BidiError } from '../../shared/errors.ts';
import { CdpError } from '../cdp/session.ts';
import { PageObject } from './page-call.ts';
import type { Realm } from './realm.ts';

/** A backend node id is unique only in one process, so a shared id also names the node's document, by its loader. */
export function sharedIdOf(loaderId: string, backendNodeId: number): string {
  return `${loaderId}.${backendNodeId}`;
}

/** The node of a shared id as an object of `realm`. Throws `no such node`. */
export async function resolveNode<T extends Node = Node>(
  realm: Realm,
  sharedId: string,
): Promise<PageObject<T>> {
  const unknown = (): BidiError =>
    new BidiError('no such node', `The document has no node with the shared id ${JSON.stringify(sharedId)}`);
  const [, loaderId, backendNodeId] = /^(\w+)\.(\d{1,9})$/.exec(sharedId) ?? [];
  if (!loaderId || loaderId !== realm.frame?.loaderId) throw unknown();
  try {
    const { object } = await realm.target.cdp.send('DOM.resolveNode', {
      backendNodeId: Number(backendNodeId),
      executionContextId: realm.executionContextId,
    });
    if (object.objectId) return new PageObject(realm, object.objectId);
  } catch (error) {
    if (!(error instanceof CdpError)) throw error;
  }
  throw unknown();
}
