export interface InputDescription {
  takesFiles: boolean;
  disabled?: boolean;
  multiple?: boolean;
  count: number;
}

/** `undefined` for a node that is no element. */
export function describeInput(node: Node): InputDescription | undefined {
  if (!(node instanceof Element)) return undefined;
  if (!(node instanceof HTMLInputElement) || !node.files) return { takesFiles: false, count: 0 };
  return {
    takesFiles: true,
    disabled: node.matches(':disabled'),
    multiple: node.multiple,
    count: node.files.length,
  };
}

export function selectedFile(input: HTMLInputElement, index: number): File | undefined {
  return input.files?.[index];
}

export function cancelSelection(input: HTMLInputElement): void {
  input.dispatchEvent(new Event('cancel', { bubbles: true }));
}

export function clearSelection(input: HTMLInputElement): void {
  input.value = '';
  input.dispatchEvent(new Event('input', { bubbles: true, composed: true }));
  input.dispatchEvent(new Event('change', { bubbles: true }));
}
