/** A Markdown table that also reads well in a terminal. Columns after the first `textColumns` align right. */
export function formatTable(rows: (string | number)[][], textColumns = 1): string {
  const cells = rows.map((row) => row.map((cell) => cell.toLocaleString('en-US')));
  const widths = (cells[0] ?? []).map((_, i) => Math.max(3, ...cells.map((row) => row[i]?.length ?? 0)));
  cells.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  const pad = (row: string[]): string[] =>
    widths.map((width, i) => (row[i] ?? '')[i < textColumns ? 'padEnd' : 'padStart'](width));
  return cells.map((row) => `| ${pad(row).join(' | ')} |`).join('\n');
}
