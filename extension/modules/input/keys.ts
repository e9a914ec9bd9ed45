/**
 * A key of the US keyboard, as WebDriver's "Keyboard actions" describe it.
 * https://w3c.github.io/webdriver/#keyboard-actions
 */
export interface Key {
  /** The normalized key value. */
  key: string;
  code: string;
  keyCode: number;
  location: number;
  /** What it gives with Shift held. */
  shifted?: string;
  /** It does something, and types nothing. */
  named?: boolean;
}

const [LEFT, RIGHT, NUMPAD] = [1, 2, 3];
const KEYS = new Map<string, Key>();

function character(key: string, shifted: string, code: string, keyCode: number): void {
  KEYS.set(key, { key, code, keyCode, location: 0, shifted });
  KEYS.set(shifted, { key: shifted, code, keyCode, location: 0 });
}

function special(codePoint: number, key: string, keyCode: number, code = key, location = 0): void {
  KEYS.set(String.fromCharCode(codePoint), { key, code, keyCode, location, named: key.length > 1 });
}

for (const letter of 'ABCDEFGHIJKLMNOPQRSTUVWXYZ')
  character(letter.toLowerCase(), letter, `Key${letter}`, letter.charCodeAt(0));
for (const [digit, shifted] of [...')!@#$%^&*('].entries()) {
  character(`${digit}`, shifted, `Digit${digit}`, 48 + digit);
  special(0xe01a + digit, `${digit}`, 96 + digit, `Numpad${digit}`, NUMPAD);
}
character(';', ':', 'Semicolon', 186);
character('=', '+', 'Equal', 187);
character(',', '<', 'Comma', 188);
character('-', '_', 'Minus', 189);
character('.', '>', 'Period', 190);
character('/', '?', 'Slash', 191);
character('`', '~', 'Backquote', 192);
character('[', '{', 'BracketLeft', 219);
character('\\', '|', 'Backslash', 220);
character(']', '}', 'BracketRight', 221);
character("'", '"', 'Quote', 222);

special(0xe000, 'Unidentified', 0, '');
special(0xe001, 'Cancel', 3, '');
special(0xe002, 'Help', 47);
special(0xe003, 'Backspace', 8);
special(0xe005, 'Clear', 12, '');
special(0xe007, 'Enter', 13, 'NumpadEnter', LEFT);
special(0xe00b, 'Pause', 19);
special(0xe00c, 'Escape', 27);
special(0xe018, ';', 186, '');
special(0xe019, '=', 187, 'NumpadEqual', NUMPAD);
special(0xe024, '*', 106, 'NumpadMultiply', NUMPAD);
special(0xe025, '+', 107, 'NumpadAdd', NUMPAD);
special(0xe026, ',', 108, 'NumpadComma', NUMPAD);
special(0xe027, '-', 109, 'NumpadSubtract', NUMPAD);
special(0xe028, '.', 110, 'NumpadDecimal', NUMPAD);
special(0xe029, '/', 111, 'NumpadDivide', NUMPAD);
special(0xe040, 'ZenkakuHankaku', 244, '');
// The spec calls U+E006 "Return", a key value that UI Events lacks. Control characters stand for their keys.
for (const codePoint of [0xe006, 0x0a, 0x0d]) special(codePoint, 'Enter', 13);
for (const codePoint of [0xe004, 0x09]) special(codePoint, 'Tab', 9);
for (const codePoint of [0xe00d, 0x20]) special(codePoint, ' ', 32, 'Space');
for (let index = 0; index < 12; index++) special(0xe031 + index, `F${index + 1}`, 112 + index);

for (const [key, left, right, keyCode, rightKeyCode = keyCode] of [
  ['Shift', 0xe008, 0xe050, 16],
  ['Control', 0xe009, 0xe051, 17],
  ['Alt', 0xe00a, 0xe052, 18],
  ['Meta', 0xe03d, 0xe053, 91, 92],
] as const) {
  special(left, key, keyCode, `${key}Left`, LEFT);
  special(right, key, rightKeyCode, `${key}Right`, RIGHT);
}

// Each of these is on the keyboard twice: by itself, and on the numeric keypad.
for (const [index, [key, keyCode, onKeypad]] of (
  [
    ['PageUp', 33, '9'],
    ['PageDown', 34, '3'],
    ['End', 35, '1'],
    ['Home', 36, '7'],
    ['ArrowLeft', 37, '4'],
    ['ArrowUp', 38, '8'],
    ['ArrowRight', 39, '6'],
    ['ArrowDown', 40, '2'],
    ['Insert', 45, '0'],
    ['Delete', 46, 'Decimal'],
  ] as const
).entries()) {
  special(0xe00e + index, key, keyCode);
  special(0xe054 + index, key, keyCode, `Numpad${onKeypad}`, NUMPAD);
}

export function keyOf(value: string): Key {
  const known = KEYS.get(value === '\r\n' ? '\n' : value);
  if (known) return known;
  const upper = value.toUpperCase();
  return {
    key: value,
    code: '',
    keyCode: 0,
    location: 0,
    shifted: upper.length === value.length ? upper : value,
  };
}

const graphemes = new Intl.Segmenter();

/** Whether `value` is one code point or one grapheme cluster. */
export function isOneKey(value: string): boolean {
  return value.length === 1 || graphemes.segment(value).containing(0)?.segment === value;
}

/** CDP's bits for the modifier keys. */
export const MODIFIERS = { Alt: 1, Control: 2, Meta: 4, Shift: 8 } as const;

export function modifiersOf(pressed: ReadonlySet<string>): number {
  let bits = 0;
  for (const [key, bit] of Object.entries(MODIFIERS)) if (pressed.has(key)) bits |= bit;
  return bits;
}
