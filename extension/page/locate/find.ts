import type { ErrorCode } from '../../../shared/errors.ts';
import type { BrowsingContext } from '../../../shared/protocol/index.ts';

export interface Search {
  locator: Exclude<BrowsingContext.Locator, BrowsingContext.ContextLocator>;
  /** 0 is no limit. */
  limit: number;
  /** How many of the nodes that are passed with it are start nodes. The rest match an accessibility locator. */
  starts: number;
}

/** An element, a document or a fragment. */
type Root = Node & ParentNode;

/** Why a search cannot be made: an error code and a message. */
export type Refusal = [ErrorCode, string];

/** The spec's "locate nodes using …". */
export function findNodes({ locator, limit, starts }: Search, ...nodes: Node[]): Node[] | Refusal {
  // A form's controls shadow its properties, in every world, so these come from the prototypes.
  const prototypeOf = (node: Node): ParentNode =>
    (node instanceof Element ? Element : node instanceof Document ? Document : DocumentFragment).prototype;
  const select = (root: Root, selector: string): NodeListOf<Element> =>
    prototypeOf(root).querySelectorAll.call(root, selector);
  const childrenOf = (root: Root): HTMLCollection => Reflect.get(prototypeOf(root), 'children', root);

  const roots = (starts ? nodes.slice(0, starts) : [document]) as Root[];
  const unfit = roots.find(
    (node) => ![Element, Document, DocumentFragment].some((type) => node instanceof type),
  );
  if (unfit)
    return [
      'invalid argument',
      `A start node is an element, a document or a shadow root, not ${unfit.nodeName}`,
    ];

  function* byXPath(root: Root, path: string): Generator<Node> {
    const result = document.evaluate(path, root, null, XPathResult.ORDERED_NODE_SNAPSHOT_TYPE);
    for (let index = 0; index < result.snapshotLength; index++) yield result.snapshotItem(index) as Node;
  }

  function* byText(node: Root, wanted: BrowsingContext.InnerTextLocator, depth: number): Generator<Node> {
    if (!(node instanceof Element)) for (const child of childrenOf(node)) yield* byText(child, wanted, depth);
    if (!(node instanceof HTMLElement)) return;
    const fold = (text: string): string => (wanted.ignoreCase ? text.toUpperCase() : text);
    const [text, search] = [fold(Reflect.get(HTMLElement.prototype, 'innerText', node)), fold(wanted.value)];
    if (!text.includes(search)) return;
    let deeper = false;
    for (const child of depth ? childrenOf(node) : []) {
      for (const match of byText(child, wanted, depth - 1)) {
        deeper = true;
        yield match;
      }
    }
    // The spec's steps go on into text nodes, which never match, so that no element with text could be a full
    // match. Its tests want the deepest element that has the text.
    if (!deeper && (wanted.matchType === 'partial' || text === search)) yield node;
  }

  const accessible = new Set(nodes.slice(starts));
  // The spec stops at a shadow root. ChromeDriver does not, and Puppeteer's `aria/` selectors count on that.
  function* byAccessibility(root: Root): Generator<Node> {
    for (const node of [root, ...select(root, '*')]) {
      if (!(node instanceof Element)) continue;
      if (accessible.has(node)) yield node;
      const open = Reflect.get(Element.prototype, 'shadowRoot', node);
      if (open) yield* byAccessibility(open);
    }
  }

  const search = (root: Root): Iterable<Node> => {
    if (locator.type === 'css') return limit === 1 ? first(root, locator.value) : select(root, locator.value);
    if (locator.type === 'xpath') return byXPath(root, locator.value);
    if (locator.type === 'innerText') return byText(root, locator, locator.maxDepth ?? Infinity);
    return byAccessibility(root);
  };
  const first = (root: Root, selector: string): Node[] =>
    [prototypeOf(root).querySelector.call(root, selector)].filter((node) => node !== null);

  const found: Node[] = [];
  try {
    for (const root of roots) for (const node of search(root)) if (found.push(node) === limit) return found;
  } catch (error) {
    const { name, message } = error as Error;
    return [name === 'SyntaxError' ? 'invalid selector' : 'unknown error', message];
  }
  return found;
}

export function itemOf(nodes: Node[], index: number): Node | undefined {
  return nodes[index];
}

export function isElement(node: Node): boolean {
  return node instanceof Element;
}

export function ownDocument(): Document {
  return document;
}
