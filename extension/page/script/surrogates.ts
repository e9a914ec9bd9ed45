/**
 * `chrome.debugger` turns a lone surrogate into U+FFFD, and may swallow the character after it. This writes text that
 * gets through. U+FFFD is its escape: before "R" it is itself, and before "L" or "T" the lead or trail of the next pair.
 */
export function encodeSurrogates(text: string): string {
  let encoded = '';
  for (let i = 0; i < text.length; i++) {
    const unit = text[i] as string;
    if (unit === '\ufffd') encoded += '\ufffdR';
    else if (unit < '\ud800' || unit > '\udfff') encoded += unit;
    else if (unit >= '\udc00') encoded += `\ufffdT\ud800${unit}`;
    else {
      const next = i + 1 < text.length ? (text[i + 1] as string) : '';
      encoded += next >= '\udc00' && next <= '\udfff' ? unit + text[++i] : `\ufffdL${unit}\udc00`;
    }
  }
  return encoded;
}

/** The way from a value to some strings inside it. `null` is a string. */
export type Path = null | {
  /** `entries` are an object's keys and values in turn, and `members` those of a map or a set. */
  through: 'properties' | 'entries' | 'members';
  steps: { at: string | number; path: Path }[];
};

/** Each string at the end of a path, encoded, and followed by U+FFFD and a comma. */
export function encodeAlong(root: unknown, rootPath: Path, encode: typeof encodeSurrogates): string {
  type Parts = Record<string | number, unknown>;
  function partsOf(value: unknown, through: string): Parts | undefined {
    if (through === 'properties') return value as Parts;
    const parts = { __proto__: null } as Parts;
    let count = 0;
    if (through === 'members') for (const member of value as Set<unknown>) parts[count++] = member;
    else for (const key in value as object) parts[count++] = key;
    return parts;
  }
  function follow(value: unknown, path: Path): string {
    if (!path) return `${typeof value === 'string' ? encode(value) : ''}\ufffd,`;
    const { through, steps } = path;
    const parts = value === undefined ? value : partsOf(value, through);
    let texts = '';
    for (let i = 0; i < steps.length; i++) {
      const { at, path: rest } = steps[i] as (typeof steps)[number];
      if (through !== 'entries') texts += follow(parts?.[at], rest);
      else {
        const key = parts?.[(at as number) >> 1] as string;
        texts += follow((at as number) & 1 ? (value as Parts | undefined)?.[key] : key, rest);
      }
    }
    return texts;
  }
  return follow(root, rootPath);
}
