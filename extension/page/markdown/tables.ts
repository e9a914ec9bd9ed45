/** Markdown's tables are plain grids, and many of HTML's are only layout. */
import { attribute } from './rendered.ts';

export function holdsData(table: HTMLTableElement): boolean {
  if (/^(presentation|none)$/.test(attribute(table, 'role') ?? '') || table.querySelector('table'))
    return false;
  const rows = [...table.rows];
  if (table.querySelector('th')) return true;
  return (
    rows.length > 1 && rows.some(({ cells }) => cells.length > 1) && !table.querySelector('h1,h2,h3,pre')
  );
}

/** The cells by row and column. One that spans several stands in the first, and leaves the others undefined. */
export function gridOf(rows: HTMLTableCellElement[][]): (HTMLTableCellElement | undefined)[][] {
  /** For each column, the first row that no cell from above reaches. */
  const freeFrom: number[] = [];
  const grid = rows.map((cells, row) => {
    const line: (HTMLTableCellElement | undefined)[] = [];
    let column = 0;
    for (const cell of cells) {
      while ((freeFrom[column] ?? 0) > row) column++;
      line[column] = cell;
      for (let span = 0; span < cell.colSpan; span++)
        freeFrom[column++] = row + (cell.rowSpan || rows.length);
    }
    return line;
  });
  // A column in which no cell starts, as `colspan=100` makes them, says nothing.
  const columns = [...freeFrom.keys()].filter((column) => grid.some((line) => line[column]));
  return grid.map((line) => columns.map((column) => line[column]));
}
