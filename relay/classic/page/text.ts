/** An element's text as it is rendered. Unlike `innerText`, it leaves out what is not displayed, and enters shadow roots. */
import { isDisplayed } from './displayed.ts';
import { childrenOf } from './tree.ts';

const IN_LINE = /^(inline|contents$|none$|ruby|table-cell$|table-column)/;
const NO_BREAK_SPACE = '\u00a0';

/** Spaces that the style keeps become no-break spaces, which nothing here trims or joins. */
function styledText(data: string, { whiteSpaceCollapse, textTransform }: CSSStyleDeclaration): string {
  const text = data.replace(/[\u200b\u200e\u200f]/g, '').replace(/\r\n?/g, '\n');
  const spaced =
    whiteSpaceCollapse === 'collapse'
      ? text.replace(/[ \n\f\t\v\u2028\u2029]+/g, ' ')
      : whiteSpaceCollapse === 'preserve-breaks'
        ? text.replace(/[ \f\t\v\u2028\u2029]+/g, ' ')
        : text.replace(/[ \f\t\v\u2028\u2029]/g, NO_BREAK_SPACE);
  if (textTransform === 'uppercase') return spaced.toUpperCase();
  if (textTransform === 'lowercase') return spaced.toLowerCase();
  if (textTransform !== 'capitalize') return spaced;
  return spaced.replace(/(?<![\p{L}\p{N}\p{M}_]|\p{L}['’])\p{Ll}/gu, (letter) => letter.toUpperCase());
}

class Lines {
  readonly #done: string[] = [];
  #line = '';

  add(text: string): void {
    this.#line += this.#line.endsWith(' ') && text.startsWith(' ') ? text.slice(1) : text;
  }

  break(): void {
    this.#done.push(this.#line);
    this.#line = '';
  }

  breakUnlessEmpty(): void {
    if (/\S/.test(this.#line)) this.break();
  }

  toString(): string {
    const trim = (text: string): string => text.replace(/^[^\S\u00a0]+|(?<![^\S\u00a0])[^\S\u00a0]+$/g, '');
    return trim([...this.#done, this.#line].map(trim).join('\n')).replaceAll(NO_BREAK_SPACE, ' ');
  }
}

function collect(element: Element, lines: Lines): void {
  const style = getComputedStyle(element);
  if (style.display === 'none') return;
  if (element instanceof HTMLBRElement) lines.break();
  const isBlock = !IN_LINE.test(style.display);
  if (isBlock) lines.breakUnlessEmpty();
  // Of a closed <details>, only the summary shows.
  let displayed = element instanceof HTMLDetailsElement && !element.open ? false : undefined;
  for (const child of childrenOf(element)) {
    if (child instanceof Element) collect(child, lines);
    if (!(child instanceof Text)) continue;
    // An element of white space alone has no size, but still parts its neighbours.
    displayed ??= isDisplayed(element) || (!element.textContent.trim() && element.checkVisibility());
    if (displayed) lines.add(styledText(child.data, style));
  }
  if (style.display === 'table-cell') lines.add(' ');
  if (isBlock) lines.breakUnlessEmpty();
}

export function renderedText(element: Element): string {
  // Chrome shows an XML document through a viewer, which hides the document's own nodes.
  if (element.closest('#webkit-xml-viewer-source-xml'))
    return element.textContent.replace(/\s+/g, ' ').trim();
  const lines = new Lines();
  collect(element, lines);
  return lines.toString();
}

export const displayed = (element: Element): boolean => isDisplayed(element);

export function linksWithText(
  root: Element | ShadowRoot | undefined,
  text: string,
  partial: boolean,
): Element[] {
  return [...(root ?? document).querySelectorAll('a')].filter((link) => {
    const rendered = renderedText(link);
    return partial ? rendered.includes(text) : rendered.trim() === text;
  });
}
