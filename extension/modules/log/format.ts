/** The `text` of a console entry. */
import type { Script } from '../../../shared/protocol/index.ts';

/** An argument, and what Chrome calls it, such as "p#intro" or an error's stack. */
export interface Argument {
  value: Script.RemoteValue;
  description?: string;
}

/** The text of an object is a glimpse. All of it is in `args`. */
const MAX_ITEMS = 20;
const MAX_DEPTH = 2;

function listOf<T>(items: T[], show: (item: T) => string): string {
  return [...items.slice(0, MAX_ITEMS).map(show), ...(items.length > MAX_ITEMS ? ['…'] : [])].join(', ');
}

function primitiveText(remote: Script.RemoteValue): string | undefined {
  switch (remote.type) {
    case 'undefined':
    case 'null':
      return remote.type;
    case 'string':
    case 'boolean':
    case 'bigint':
    case 'number':
      return remote.type === 'number' && remote.value === '-0' ? '0' : String(remote.value);
    default:
      return undefined;
  }
}

function glimpse({ value: remote, description }: Argument, depth = 0): string {
  const inner = (value: Script.RemoteValue): string => glimpse({ value }, depth + 1);
  const open = depth <= MAX_DEPTH;
  if (remote.type === 'string') return JSON.stringify(remote.value);
  if (remote.type === 'date') return remote.value;
  if (open && (remote.type === 'array' || remote.type === 'set') && remote.value) {
    return `${remote.type === 'set' ? 'Set ' : ''}[${listOf(remote.value, inner)}]`;
  }
  if (open && (remote.type === 'object' || remote.type === 'map') && remote.value) {
    const entries = listOf(
      remote.value,
      ([key, value]) => `${typeof key === 'string' ? key : inner(key)}: ${inner(value)}`,
    );
    return `${remote.type === 'map' ? 'Map ' : ''}{${entries}}`;
  }
  return primitiveText(remote) ?? description ?? `<${remote.type}>`;
}

const plain = (argument: Argument): string => primitiveText(argument.value) ?? glimpse(argument);

function substitute(specifier: string, argument: Argument): string {
  if (specifier === '%c') return '';
  if (specifier === '%s') return plain(argument);
  if (specifier === '%o' || specifier === '%O') return glimpse(argument);
  // V8 has already made a number of it, in the way that the console standard says.
  return primitiveText(argument.value) ?? 'NaN';
}

/** The console standard's "Formatter", with the rest of the arguments after it. */
export function formatText(args: Argument[]): string {
  const [first] = args;
  if (first?.value.type !== 'string' || args.length === 1) return args.map(plain).join(' ');
  let next = 1;
  const formatted = first.value.value.replace(/%[%sdifoOc]/g, (specifier) => {
    const argument = args[next];
    if (specifier === '%%' || !argument) return specifier === '%%' ? '%' : specifier;
    next++;
    return substitute(specifier, argument);
  });
  return [formatted, ...args.slice(next).map(plain)].join(' ');
}
