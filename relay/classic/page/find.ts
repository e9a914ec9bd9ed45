/** The locator strategies, but for link text, which is in `text.ts`. */
import { refuse } from './refusal.ts';

export type Strategy = 'css selector' | 'tag name' | 'xpath';

function byXPath(root: Node, expression: string): Node[] {
  // XPath cannot start at a shadow root. From its child, a path that starts with "/" still covers the shadow tree.
  const start = root instanceof ShadowRoot && expression.startsWith('/') ? root.firstChild : root;
  if (!start) return [];
  const prefixes = (prefix: string | null): string | null =>
    document.lookupNamespaceURI(prefix) ?? (prefix === 'svg' ? 'http://www.w3.org/2000/svg' : null);
  const result = document.evaluate(expression, start, prefixes, XPathResult.ORDERED_NODE_SNAPSHOT_TYPE);
  return Array.from({ length: result.snapshotLength }, (_, index) => result.snapshotItem(index) as Node);
}

function search(root: Element | ShadowRoot | Document, using: Strategy, value: string, all: boolean): Node[] {
  if (using === 'xpath') return byXPath(root, value);
  if (using === 'css selector') {
    const first = root.querySelector(value);
    return first && all ? [...root.querySelectorAll(value)] : first ? [first] : [];
  }
  if (!value) throw new Error('It is empty');
  if (root instanceof ShadowRoot)
    return [...root.querySelectorAll(value === '*' ? value : CSS.escape(value))];
  return [...root.getElementsByTagName(value)];
}

export function find(
  root: Element | ShadowRoot | undefined,
  using: Strategy,
  value: string,
  all: boolean,
): Element[] {
  let nodes: Node[];
  try {
    nodes = search(root ?? document, using, value, all);
  } catch (error) {
    refuse('invalid selector', `${JSON.stringify(value)} is no valid ${using}: ${(error as Error).message}`);
  }
  const elements = nodes.filter((node) => node instanceof Element);
  if (elements.length < nodes.length)
    refuse('invalid selector', `${JSON.stringify(value)} selects nodes that are no elements`);
  return all ? elements : elements.slice(0, 1);
}

export function activeElement(): Element {
  return document.activeElement ?? refuse('no such element', 'The document has no active element');
}
