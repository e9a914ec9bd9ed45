import { BidiError } from '../../../../shared/errors.ts';

/** Past every document's last page, and within what Chrome parses. */
const LAST = 1_000_000_000;

/** WebDriver's "parse a page range", as CDP's `pageRanges`. The empty string stands for all pages. */
export function toCdpPageRanges(ranges: (number | string)[]): string {
  const spans = ranges.flatMap((range) => {
    const invalid = (why: string): BidiError =>
      new BidiError('invalid argument', `The page range ${JSON.stringify(range)} ${why}`);
    const parts = String(range)
      .split('-')
      .map((part) => part.trim());
    const [from = '', to = from] = parts;
    if (parts.length > 2 || !parts.every((part) => /^\d*$/.test(part)) || (parts.length === 1 && !from))
      throw invalid('is not of the form 3, "3", "3-5", "3-" or "-5"');
    const [lower, upper] = [from ? Number(from) : 1, to ? Number(to) : Infinity];
    if (lower > upper) throw invalid('ends before it begins');
    // The spec lets a range name page 0, which no document has.
    return upper === 0 ? [] : `${Math.min(Math.max(lower, 1), LAST)}-${Math.min(upper, LAST)}`;
  });
  if (ranges.length && !spans.length) throw noPages();
  return spans.join();
}

export function noPages(): BidiError {
  return new BidiError(
    'invalid argument',
    "pageRanges names none of the document's pages, which count from 1",
  );
}
