/**
 * The page's part of Element Clear and Element Send Keys.
 * https://w3c.github.io/webdriver/#element-clear
 */
import { refuse } from './refusal.ts';
import { describe, isDisabled, isFileInput } from './tree.ts';
import { isInView, scrollIntoView } from './view.ts';

type Control = HTMLInputElement | HTMLTextAreaElement;

const TEXT_TYPES = ['text', 'search', 'url', 'tel', 'email', 'password', 'number'];
/** What typing does to these depends on the browser's language, if it does anything. */
const WIDGET_TYPES = ['date', 'month', 'week', 'time', 'datetime-local', 'range', 'color'];

const isControl = (element: Element): element is Control =>
  element instanceof HTMLTextAreaElement ||
  (element instanceof HTMLInputElement && [...TEXT_TYPES, ...WIDGET_TYPES, 'file'].includes(element.type));

const isContentEditable = (element: Element): element is HTMLElement =>
  element instanceof HTMLElement && element.isContentEditable;

const hasFocus = (element: Element): boolean =>
  (element.getRootNode() as Document | ShadowRoot).activeElement === element;

function setValue(control: Control, value: string): void {
  control.value = value;
  control.dispatchEvent(new Event('input', { bubbles: true, composed: true }));
  control.dispatchEvent(new Event('change', { bubbles: true }));
}

/** Returns false, having done nothing, while the element is not interactable. */
export function clear(element: Element): boolean {
  const editable = isControl(element)
    ? !element.readOnly && !isDisabled(element)
    : isContentEditable(element);
  if (!editable)
    refuse('invalid element state', `${describe(element)} is not editable, or is read-only or disabled`);
  scrollIntoView(element);
  if (!isInView(element) && element !== document.body) return false;
  if (isControl(element)) {
    if (!element.value && element.validity.valid) return true;
    element.focus();
    setValue(element, '');
    element.blur();
  } else if (isContentEditable(element) && element.innerHTML) {
    element.focus();
    element.replaceChildren();
    element.blur();
  }
  return true;
}

function editingHost(element: HTMLElement): HTMLElement {
  return element.parentElement?.isContentEditable && element !== document.body
    ? editingHost(element.parentElement)
    : element;
}

function moveCaretToEnd(element: Element): void {
  if (
    element instanceof HTMLTextAreaElement ||
    (element instanceof HTMLInputElement && element.selectionStart !== null)
  ) {
    element.setSelectionRange(element.value.length, element.value.length);
  } else if (element instanceof HTMLInputElement && TEXT_TYPES.includes(element.type)) {
    // E-mail and number fields have no selection API.
    getSelection()?.modify('move', 'forward', 'documentboundary');
  } else if (isContentEditable(element)) {
    getSelection()?.collapse(element, element.childNodes.length);
  }
}

/** Whether keys now go to the element. */
function takeFocus(element: Element): boolean {
  const target = isContentEditable(element) && !isControl(element) ? editingHost(element) : element;
  const hadCaret =
    hasFocus(target) && (target === element || element.contains(getSelection()?.anchorNode ?? null));
  // A page may pass the focus on at once, as some editors do.
  let accepted = false;
  const listening = new AbortController();
  target.addEventListener('focus', () => (accepted = true), { signal: listening.signal });
  // Even for the active element: the keyboard may be in another frame.
  (target as Partial<HTMLElement>).focus?.({ preventScroll: true });
  listening.abort();
  if (element === document.body || element === document.documentElement) window.focus();
  if (hasFocus(target) && !hadCaret) moveCaretToEnd(element);
  return accepted || hasFocus(target) || element === document.body || element === document.documentElement;
}

function isValueFor({ type, min, max, step }: HTMLInputElement, text: string): boolean {
  const probe = Object.assign(document.createElement('input'), { type, min, max, step, value: text });
  return text !== '' && probe.value.toLowerCase() === text.toLowerCase();
}

export type KeyTarget =
  | { kind: 'keyboard' | 'widget' | 'not interactable' }
  | { kind: 'files'; multiple: boolean; names: string[] };

/** Gives the element the focus, and tells how `text` is to be entered. */
export function prepareKeys(element: Element, text: string, strictFiles: boolean): KeyTarget {
  if (!isFileInput(element) || strictFiles) {
    scrollIntoView(element);
    if (!takeFocus(element)) return { kind: 'not interactable' };
  }
  if (isFileInput(element))
    return {
      kind: 'files',
      multiple: element.multiple,
      names: [...(element.files ?? [])].map(({ name }) => name),
    };
  if (
    !(element instanceof HTMLInputElement && WIDGET_TYPES.includes(element.type) && isValueFor(element, text))
  )
    return { kind: 'keyboard' };
  return { kind: element.readOnly ? 'not interactable' : 'widget' };
}

export function setWidget(element: Element, text: string): void {
  setValue(element as HTMLInputElement, text);
}

/** Choosing the files that an input has already would fire `cancel`, not `change`. */
export function dropFiles(element: Element): void {
  (element as HTMLInputElement).value = '';
}
