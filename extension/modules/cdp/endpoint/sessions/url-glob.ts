/** Fetch's `urlPattern`: `*` is any run of characters, `?` at most one, and a backslash escapes. */
export function globMatcher(pattern: string): (url: string) => boolean {
  if (pattern === '*') return () => true;
  const parts = pattern.match(/\\.|./gs) ?? [];
  // Not a regular expression, which would backtrack for ever on a pattern with many stars.
  return (url) => {
    let reached = new Set([0]);
    for (const part of parts) {
      const starts = [...reached];
      const [first = url.length + 1] = starts;
      if (part === '*')
        reached = new Set(Array.from({ length: url.length + 1 - first }, (_, more) => first + more));
      else if (part === '?')
        reached = new Set(starts.flatMap((at) => (at < url.length ? [at, at + 1] : [at])));
      else reached = new Set(starts.filter((at) => url[at] === part.at(-1)).map((at) => at + 1));
      if (!reached.size) return false;
    }
    return reached.has(url.length);
  };
}
