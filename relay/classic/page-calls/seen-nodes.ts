import { ClassicError } from '../errors.ts';
import { NODE_ERRORS, type NodeKey } from '../references.ts';

const MAX_DOCUMENTS = 10_000;

/** A shared id is its document's id, a dot and a number. */
const documentOf = (sharedId: string): string | undefined => /^(\w{32})\.\d+$/.exec(sharedId)?.[1];

/**
 * The spec's "navigable seen nodes map", which tells a stale node from one that belongs elsewhere. It is kept by
 * document, so that it stays small and also covers the nodes that a client got over BiDi.
 */
export class SeenNodes {
  readonly #contexts = new Map<string, Set<string>>();

  add(context: string, sharedId: string): void {
    const document = documentOf(sharedId);
    if (!document) return;
    this.#contexts.set(document, (this.#contexts.get(document) ?? new Set<string>()).add(context));
    if (this.#contexts.size <= MAX_DOCUMENTS) return;
    const [oldest = ''] = this.#contexts.keys();
    this.#contexts.delete(oldest);
  }

  /** Throws if the id cannot be that of a node that the context has, or had. */
  requireKnown(context: string, key: NodeKey, sharedId: string): void {
    const document = documentOf(sharedId);
    if (document && this.#contexts.get(document)?.has(context) !== false) return;
    const { noun, unknown } = NODE_ERRORS[key];
    const cause = document ? 'belongs to another frame or window. Switch to that first' : 'does not exist';
    throw new ClassicError(unknown, `The ${noun} ${JSON.stringify(sharedId)} ${cause}`);
  }
}
