import { type CaseResult, failed, type Results } from './results.ts';
import { formatTable } from './table.ts';

/** The shallowest level, from the modules down, at which the files fall into more than one row. */
function depthFor(files: string[]): number {
  return [2, 3].find((depth) => new Set(files.map((file) => folderOf(file, depth))).size > 1) ?? 4;
}

function folderOf(file: string, depth: number): string {
  return file.split('/').slice(0, depth).join('/');
}

/** A row for each folder. The first side decides which cases count, so a wider baseline compares like with like. */
export function tableOf(sides: [Results, ...Results[]], depth?: number): string {
  const [first] = sides;
  const files = Object.keys(first.files).sort();
  const level = depth ?? depthFor(files);
  const row = (label: string, members: string[]): (string | number)[] => {
    const cases = members.flatMap((file) =>
      Object.keys(first.files[file]?.cases ?? {}).map((name) => ({ file, name })),
    );
    const columns = sides.flatMap<string | number>((side) => {
      const statuses = cases.map(({ file, name }) => side.files[file]?.cases[name]?.status);
      if (!statuses.some(Boolean)) return ['', ''];
      return ['pass', 'timeout'].map((wanted) => statuses.filter((status) => status === wanted).length);
    });
    const seconds = members.reduce((sum, file) => sum + (first.files[file]?.seconds ?? 0), 0);
    return [label, cases.length, ...columns, Math.round(seconds)];
  };
  const folders = [...new Set(files.map((file) => folderOf(file, level)))];
  return formatTable([
    ['Folder', 'Of', ...sides.flatMap((side) => [side.against, 'timeouts']), 'Seconds'],
    ...folders.map((folder) =>
      row(
        folder,
        files.filter((file) => folderOf(file, level) === folder),
      ),
    ),
    row('all', files),
  ]);
}

/** The failing cases, less those that the baseline fails too. Cases of a file that fail alike are shown once. */
export function failuresOf(results: Results, baseline?: Results): string {
  const lines: string[] = [];
  let shared = 0;
  for (const file of Object.keys(results.files).sort()) {
    const alike = new Map<string, string[]>();
    for (const [name, result] of Object.entries(results.files[file]?.cases ?? {})) {
      if (!failed(result)) continue;
      const other = baseline?.files[file]?.cases[name];
      if (other && failed(other)) shared++;
      else alike.set(describe(result), [...(alike.get(describe(result)) ?? []), name]);
    }
    for (const [text, [name = '', ...more]] of alike) {
      lines.push(`${file}::${name.slice(0, 160)}${more.length ? ` (and ${more.length} alike)` : ''}`, text);
    }
  }
  if (shared) lines.push(`Not shown: ${shared} that ${baseline?.against} fails too.`);
  return lines.join('\n');
}

function describe({ status, text = '' }: CaseResult): string {
  // Ids differ from case to case and would keep like failures apart.
  const plain = text.replace(/\b[0-9A-F]{32}\b|\b[0-9a-f]{8}-[0-9a-f-]{27}\b/g, '<id>');
  return `${status === 'timeout' ? 'TIMEOUT: ' : ''}${plain}`.replace(/^/gm, '    ');
}
