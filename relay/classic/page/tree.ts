/** The flat tree: the DOM as it is rendered, with shadow roots and slots filled in. */
export function parentOf(node: Element | Text): Element | null {
  const { parentNode } = node;
  return node.assignedSlot ?? (parentNode instanceof ShadowRoot ? parentNode.host : node.parentElement);
}

export function childrenOf(element: Element): Node[] {
  const assigned = element instanceof HTMLSlotElement ? element.assignedNodes() : [];
  return assigned.length ? assigned : [...(element.shadowRoot ?? element).childNodes];
}

export function isWithin(node: Element | null | undefined, ancestor: Element): boolean {
  return !!node && (node === ancestor || ancestor.contains(node) || isWithin(parentOf(node), ancestor));
}

/** How an error message names an element. */
export function describe(element: Element): string {
  const attributes = ['id', 'class', 'name'].flatMap((name) => {
    const value = element.getAttribute(name);
    return value ? ` ${name}=${JSON.stringify(value.slice(0, 80))}` : [];
  });
  return `<${element.localName}${attributes.join('')}>`;
}

export function isDisabled(element: Element): boolean {
  if (element instanceof HTMLOptionElement || element instanceof HTMLOptGroupElement)
    return !!element.closest('option:disabled, optgroup:disabled, select:disabled');
  return element.matches(':disabled');
}

export const isFileInput = (element: Element): element is HTMLInputElement & { type: 'file' } =>
  element instanceof HTMLInputElement && element.type === 'file';
