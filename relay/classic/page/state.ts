import { isDisabled } from './tree.ts';

/** HTML's boolean attributes, with the obsolete ones that pages still have. */
const BOOLEAN_ATTRIBUTES =
  `allowfullscreen alpha async autofocus autoplay checked compact controls declare default defer
  disabled formnovalidate hidden inert ismap itemscope loop multiple muted nohref nomodule noresize noshade novalidate
  nowrap open playsinline readonly required reversed selected shadowrootclonable shadowrootdelegatesfocus
  shadowrootserializable truespeed`.split(/\s+/);

const isXml = (): boolean =>
  /[/+]xml$/.test(document.contentType) && document.contentType !== 'application/xhtml+xml';

/** Only these and custom elements can have a shadow root of the page's making. Others may have one of Chrome's. */
const SHADOW_HOSTS = /-|^(article|aside|blockquote|body|div|footer|h[1-6]|header|main|nav|p|section|span)$/;

/** Does nothing: the bridge has checked the element by the time this runs. */
export function check(_element: Element): void {}

export function shadowHost(element: Element): Element | undefined {
  return SHADOW_HOSTS.test(element.localName) ? element : undefined;
}

export function selected(element: Element): boolean {
  if (element instanceof HTMLOptionElement) return element.selected;
  return (
    element instanceof HTMLInputElement && ['checkbox', 'radio'].includes(element.type) && element.checked
  );
}

export function attribute(element: Element, name: string): string | null {
  const value = element.getAttribute(name);
  const isBoolean = element instanceof HTMLElement && BOOLEAN_ATTRIBUTES.includes(name.toLowerCase());
  return isBoolean && value !== null ? 'true' : value;
}

export function cssValue(element: Element, name: string): string {
  return isXml() ? '' : getComputedStyle(element).getPropertyValue(name);
}

/** `tagName` is in capitals in HTML, but clients compare with small letters. */
export function tagName({ prefix, localName }: Element): string {
  return prefix ? `${prefix}:${localName}` : localName;
}

export function rect(element: Element): { x: number; y: number; width: number; height: number } {
  const { x, y, width, height } = element.getBoundingClientRect();
  return { x: x + scrollX, y: y + scrollY, width, height };
}

export const enabled = (element: Element): boolean => !isXml() && !isDisabled(element);
