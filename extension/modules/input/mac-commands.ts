import { MODIFIERS } from './keys.ts';

const { Alt, Control, Meta, Shift } = MODIFIERS;

/** By modifiers, then by `code`. With Shift as well, a move extends the selection. */
const COMMANDS: Record<number, Record<string, string>> = {
  0: {
    Home: 'scrollToBeginningOfDocument',
    End: 'scrollToEndOfDocument',
    PageUp: 'scrollPageBackward',
    PageDown: 'scrollPageForward',
  },
  [Shift]: {
    Home: 'moveToBeginningOfDocumentAndModifySelection',
    End: 'moveToEndOfDocumentAndModifySelection',
    PageUp: 'movePageUpAndModifySelection',
    PageDown: 'movePageDownAndModifySelection',
  },
  [Meta]: {
    KeyA: 'selectAll',
    KeyC: 'copy',
    KeyV: 'paste',
    KeyX: 'cut',
    KeyZ: 'undo',
    Backspace: 'deleteToBeginningOfLine',
    ArrowLeft: 'moveToLeftEndOfLine',
    ArrowRight: 'moveToRightEndOfLine',
    ArrowUp: 'moveToBeginningOfDocument',
    ArrowDown: 'moveToEndOfDocument',
  },
  [Meta | Shift]: { KeyZ: 'redo', KeyV: 'pasteAndMatchStyle' },
  [Alt]: {
    Backspace: 'deleteWordBackward',
    Delete: 'deleteWordForward',
    ArrowLeft: 'moveWordLeft',
    ArrowRight: 'moveWordRight',
    ArrowUp: 'moveToBeginningOfParagraph',
    ArrowDown: 'moveToEndOfParagraph',
  },
  [Control]: {
    KeyA: 'moveToBeginningOfParagraph',
    KeyB: 'moveBackward',
    KeyD: 'deleteForward',
    KeyE: 'moveToEndOfParagraph',
    KeyF: 'moveForward',
    KeyH: 'deleteBackward',
    KeyK: 'deleteToEndOfParagraph',
    KeyN: 'moveDown',
    KeyP: 'moveUp',
    KeyT: 'transpose',
    KeyY: 'yank',
  },
};

/** On macOS the system, not the page's process, turns shortcuts into editing commands, and CDP's keys bypass it. */
export function macCommands(code: string, modifiers: number): string[] | undefined {
  const exact = COMMANDS[modifiers]?.[code];
  if (exact) return [exact];
  const unshifted = COMMANDS[modifiers & ~Shift]?.[code];
  return unshifted?.startsWith('move') ? [`${unshifted}AndModifySelection`] : undefined;
}
