/**
 * Copies what is rendered into plain elements of a document that has no window. Such a document loads nothing and
 * upgrades no custom element, and no HTML is parsed on the way, so Trusted Types have nothing to object to.
 */
import { attribute, isBlock, isHidden, real, renderedChildren, showsText } from './rendered.ts';
import { gridOf, holdsData } from './tables.ts';

/** What may stand in a place: anything, only a line of text (a link, a heading), or lines (a table cell). */
type Room = 'blocks' | 'line' | 'lines';

const NO_CONTENT = /^(audio|canvas|datalist|embed|meter|noscript|progress|script|style|template|video)$/;
const STRUCTURE = /^(blockquote|h[1-6]|hr|li|ol|ul)$/;
const LIST = /^[ou]l$/;
const EMPHASIS = /^(b|del|em|i|s|strike|strong)$/;
const CODE = /^(code|kbd|samp|tt)$/;

/** Undefined for a URL that leads nowhere outside the page, or that holds its whole content. */
function absolute(url: string | null): string | undefined {
  const parsed = url === null ? null : URL.parse(url, document.baseURI);
  return parsed && !/^(javascript|data|blob):/.test(parsed.protocol) ? parsed.href : undefined;
}

/** The visible text, with its white space as it is. */
function plainText(element: Element, style: CSSStyleDeclaration): string {
  let text = '';
  for (const child of renderedChildren(element)) {
    if (child instanceof Text) text += showsText(style) ? child.data : '';
    if (!(child instanceof Element)) continue;
    const own = getComputedStyle(child);
    if (child instanceof HTMLBRElement) text += '\n';
    else if (isHidden(child, own)) continue;
    else if (!isBlock(own) || own.display === 'table-cell') text += plainText(child, own);
    else text += `${/[^\n]$/.test(text.slice(-1)) ? '\n' : ''}${plainText(child, own).replace(/\n?$/, '\n')}`;
  }
  return text;
}

function shownValue(control: HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement): string {
  if (control instanceof HTMLSelectElement)
    return [...control.selectedOptions].map(({ label }) => label).join(', ');
  if (control.type === 'password') return '';
  if (control.type === 'image') return attribute(control, 'alt') ?? '';
  return control.type === 'file' ? '' : control.value || control.placeholder;
}

/** A checkbox stands in it as a `<u>` with an x if it is checked. */
export class Copy {
  /** The visible elements that hold a frame. Each stands in the copy as a `<video>` with its index as its id. */
  readonly frames: Element[] = [];
  readonly #document = document.implementation.createHTMLDocument('');
  readonly root = this.#make('div');

  constructor(source: Node) {
    const parent = source instanceof ShadowRoot ? source.host : source.parentElement;
    if (source instanceof Element) this.#element(source, this.root, 'blocks');
    else if (source instanceof ShadowRoot) this.#children(source.host, this.root, 'blocks');
    else if (source instanceof Text && parent && !isHidden(parent, getComputedStyle(parent))) {
      this.#text(source, getComputedStyle(parent), this.root, 'blocks');
    }
  }

  #make(tag: string, parent?: Element, attributes: Record<string, string> = {}): HTMLElement {
    const element = this.#document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    parent?.append(element);
    return element;
  }

  #children(element: Element, into: Element, room: Room, style = getComputedStyle(element)): void {
    for (const child of renderedChildren(element)) {
      if (child instanceof Text) this.#text(child, style, into, room);
      else if (child instanceof Element) this.#element(child, into, room);
    }
  }

  #text({ data }: Text, style: CSSStyleDeclaration, into: Element, room: Room): void {
    if (!showsText(style)) return;
    const lines = style.whiteSpaceCollapse === 'collapse' ? [data] : data.split('\n');
    for (const [index, line] of lines.entries()) {
      if (index) this.#lineBreak(into, room);
      into.append(line);
    }
  }

  #lineBreak(into: Element, room: Room): void {
    if (room === 'line') into.append(' ');
    else this.#make('br', into);
  }

  #element(element: Element, into: Element, room: Room): void {
    const tag = real(element, 'localName');
    if (NO_CONTENT.test(tag)) return;
    const style = getComputedStyle(element);
    if (tag === 'br') {
      if (style.display !== 'none') this.#lineBreak(into, room);
      return;
    }
    if (isHidden(element, style)) return;
    const block = isBlock(style);
    // Boxes that stand side by side are apart on the screen, whether or not the HTML has a space between them.
    const apart = block || style.display.startsWith('inline-');
    const edge = (): void => (block && room === 'lines' ? this.#lineBreak(into, room) : into.append(' '));
    if (apart) edge();
    this.#content(
      element,
      tag,
      style,
      block && room === 'blocks' ? this.#blockIn(into, element, tag) : into,
      room,
    );
    if (apart) edge();
  }

  /** Where the content of a block goes. */
  #blockIn(into: Element, element: Element, tag: string): Element {
    // A list that stands directly in a list is shown as part of the item before it.
    if (LIST.test(into.localName)) return (LIST.test(tag) && into.lastElementChild) || into;
    // As all that an item has, a paragraph would only make the list loose.
    const alone = into.localName === 'li' && real(element, 'parentElement')?.childElementCount === 1;
    return alone || STRUCTURE.test(tag) ? into : this.#make('div', into);
  }

  #content(element: Element, tag: string, style: CSSStyleDeclaration, into: Element, room: Room): void {
    const blocks = room === 'blocks';
    const href = tag === 'a' ? absolute(attribute(element, 'href')) : undefined;
    if (this.#replaced(element, style, into)) return;
    if (href) this.#link(element, href, into, room);
    else if (tag === 'pre' && blocks) this.#codeBlock(element, style, into);
    else if (CODE.test(tag) || tag === 'pre') this.#make('code', into).append(plainText(element, style));
    else if (element instanceof HTMLTableElement && blocks && holdsData(element)) this.#table(element, into);
    else if (EMPHASIS.test(tag) && !element.querySelector('div,p,table,ul,ol,h1,h2,h3,h4')) {
      this.#children(element, this.#make(tag, into), 'line', style);
    } else if (STRUCTURE.test(tag) && blocks) {
      const copy = this.#make(
        tag,
        into,
        element instanceof HTMLOListElement ? { start: `${element.start}` } : {},
      );
      this.#children(element, copy, /^h\d/.test(tag) ? 'line' : room, style);
    } else this.#children(element, into, room, style);
  }

  /** Copies an element that shows something other than its children. Returns whether it was one. */
  #replaced(element: Element, style: CSSStyleDeclaration, into: Element): boolean {
    const visible = style.visibility === 'visible';
    if (element instanceof HTMLImageElement) {
      const src = absolute(element.currentSrc || attribute(element, 'src') || null);
      const trackingPixel = element.naturalWidth === 1 && element.width <= 1;
      if (visible && src && !trackingPixel) this.#make('img', into, { src, alt: element.alt });
      else if (visible) into.append(element.alt);
    } else if (element instanceof HTMLInputElement && /^(checkbox|radio)$/.test(element.type)) {
      if (visible) this.#make('u', into).append(element.checked ? 'x' : 'o');
    } else if (
      element instanceof HTMLInputElement ||
      element instanceof HTMLTextAreaElement ||
      element instanceof HTMLSelectElement
    ) {
      if (visible) into.append(shownValue(element));
    } else if (/^(i?frame|object)$/.test(real(element, 'localName'))) {
      const { width, height } = element.getBoundingClientRect();
      if (visible && width > 1 && height > 1)
        this.#make('video', into, { id: `${this.frames.push(element) - 1}` });
    } else return false;
    return true;
  }

  #link(element: Element, href: string, into: Element, room: Room): void {
    const link = this.#make('a', undefined, { href });
    this.#children(element, link, 'line');
    if (!link.textContent.trim() && !link.querySelector('img')) {
      // An icon. Its label is all there is to tell where it leads.
      const label = attribute(element, 'aria-label') ?? attribute(element, 'title');
      if (!label || !showsText(getComputedStyle(element))) return;
      link.append(label);
    }
    // Markdown has no heading in a link, but it has a link in a heading.
    const heading = room === 'blocks' ? element.querySelector('h1,h2,h3,h4,h5,h6') : null;
    const whole = heading?.textContent.trim() === link.textContent.trim();
    (heading && whole ? this.#make(heading.localName, into) : into).append(link);
  }

  #codeBlock(element: Element, style: CSSStyleDeclaration, into: Element): void {
    const classes = [element.querySelector('code'), element, element.parentElement].map(
      (holder) => holder && attribute(holder, 'class'),
    );
    const language = /\b(?:language|lang|highlight-source)-([\w+#-]+)/.exec(classes.join(' '))?.[1];
    const code = this.#make(
      'code',
      this.#make('pre', into),
      language ? { class: `language-${language}` } : {},
    );
    code.append(plainText(element, style));
  }

  #table(table: HTMLTableElement, into: Element): void {
    const shown = (element: Element): boolean => !isHidden(element, getComputedStyle(element));
    if (table.caption) this.#element(table.caption, into, 'blocks');
    const rows = [...table.rows].filter(shown).map(({ cells }) => [...cells].filter(shown));
    const grid = gridOf(rows.filter((cells) => cells.length));
    const headed =
      !!table.tHead || !!rows[0]?.every((cell) => cell.localName === 'th' || !cell.textContent.trim());
    const copy = this.#make('table', into);
    for (const [index, line] of grid.entries()) {
      const row = this.#make('tr', copy);
      for (const cell of line) {
        const cellCopy = this.#make(headed && !index ? 'th' : 'td', row);
        if (cell) this.#children(cell, cellCopy, 'lines');
      }
    }
  }
}
