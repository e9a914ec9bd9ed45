import { BidiError } from '../../../shared/errors.ts';
import type { Network } from '../../../shared/protocol/index.ts';

const PARTS = ['protocol', 'hostname', 'port', 'pathname', 'search'] as const;
type Part = (typeof PARTS)[number];

/** A missing part matches any URL. */
export type UrlPattern = { [P in Part]?: string };

const DEFAULT_PORTS: Record<string, string> = { ftp: '21', http: '80', https: '443', ws: '80', wss: '443' };
const hasDefaultPort = (scheme: string): boolean => Object.hasOwn(DEFAULT_PORTS, scheme);

function refuse(what: string, text: string, why: string): never {
  throw new BidiError('invalid argument', `The ${what} ${JSON.stringify(text)} ${why}`);
}

function unescapePattern(what: string, text: string): string {
  return text.replace(
    /\\(.?)|[()*{}]/gsu,
    (found, escaped: string | undefined) =>
      escaped ??
      refuse(
        what,
        text,
        `has a ${found}. There are no wildcards: leave the part out, or write \\${found} for the character.`,
      ),
  );
}

function readPart(pattern: Network.UrlPatternPattern, part: Part, forbidden: RegExp): string | undefined {
  const text = pattern[part];
  if (text === undefined) return undefined;
  if (!text && part !== 'pathname' && part !== 'search') refuse(part, text, 'is empty');
  const value = unescapePattern(part, text);
  // Colons belong to a hostname only within the brackets of an IPv6 address.
  const found = forbidden.exec(part === 'hostname' ? value.replace(/\[[^\]/?#]*/g, '') : value);
  return found ? refuse(part, text, `may not contain ${JSON.stringify(found[0])}`) : value;
}

function assemble(pattern: Network.UrlPatternPattern): string {
  const scheme = (readPart(pattern, 'protocol', /[^A-Za-z0-9+.-]/) ?? 'http').toLowerCase();
  const hostname = readPart(pattern, 'hostname', /[/?#:]/);
  if (hostname !== undefined && scheme === 'file')
    refuse('hostname', hostname, 'cannot go with the protocol "file"');
  const port = readPart(pattern, 'port', /\D/);
  return [
    `${scheme}:`,
    hasDefaultPort(scheme) || scheme === 'file' ? '//' : '',
    hostname ?? (scheme === 'file' ? '' : 'placeholder'),
    port === undefined ? '' : `:${port}`,
    readPart(pattern, 'pathname', /[?#]/)?.replace(/^\/?/, '/'),
    readPart(pattern, 'search', /#/)?.replace(/^\??/, '?'),
  ].join('');
}

/** The parts of a URL, as patterns compare them. */
export function partsOf(text: string): UrlPattern | undefined {
  if (!URL.canParse(text)) return undefined;
  const { protocol, hostname, port, pathname, search } = new URL(text);
  const scheme = protocol.slice(0, -1);
  return {
    protocol: scheme,
    hostname: hostname || (scheme === 'file' ? '' : undefined),
    port: port || (hasDefaultPort(scheme) ? '' : undefined),
    pathname: pathname || undefined,
    search: search.slice(1),
  };
}

export function parseUrlPattern(pattern: Network.UrlPattern): UrlPattern {
  const url = pattern.type === 'string' ? unescapePattern('pattern', pattern.pattern) : assemble(pattern);
  const parts = partsOf(url) ?? refuse('pattern', url, 'is not a URL');
  if (pattern.type === 'pattern')
    for (const part of PARTS) if (pattern[part] === undefined) parts[part] = undefined;
  return parts;
}

export const matchesUrl = (pattern: UrlPattern, url: UrlPattern | undefined): boolean =>
  PARTS.every((part) => pattern[part] === undefined || pattern[part] === url?.[part]);

/** A pattern of CDP's Fetch domain that matches the same URLs, and as few others as its wildcards allow. */
export function toGlob({ protocol, hostname, port, pathname, search }: UrlPattern): string {
  const pieces = [protocol && `${protocol}:`, hostname, port && `:${port}`, pathname, search && `?${search}`];
  return `${pieces.map((piece) => piece?.replace(/[*?\\]/g, '\\$&') ?? '').join('*')}*`.replace(
    /(\\.)|\*+/g,
    (_, escaped) => escaped ?? '*',
  );
}
