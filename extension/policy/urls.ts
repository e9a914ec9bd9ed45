/** What a URL leads to. Everything is read from the parsed URL, so its spelling makes no difference. */

export type UrlKind =
  /** A document of the web: `http:`, `https:`, `data:`, `about:blank`, and the blobs of such pages. */
  | 'web'
  | 'file'
  /** `javascript:`, which runs in the page that is there. */
  | 'script'
  /** A scheme that Chrome hands to another program, if any. */
  | 'external'
  /** A page of another extension. */
  | 'extension'
  /** One of Chrome's own pages. */
  | 'browser'
  /** A page of Tabwire. */
  | 'own'
  /** One of Chrome's debugging addresses that crash, hang, quit or restart it. */
  | 'fatal'
  | 'unknown';

export interface Destination {
  kind: UrlKind;
  /** Without `view-source:`, `blob:` and `filesystem:`. An `unknown` one may have none. */
  inner: URL | undefined;
}

const BROWSER_SCHEMES = new Set(['chrome:', 'edge:', 'brave:', 'about:']);
/** Schemes that Chrome serves by itself, and that we know nothing more of. */
const INTERNAL_SCHEME = /^(chrome-.*|devtools|isolated-app|content|externalfile):$/;
/** These two end only the renderer, which is how a client tests what it does about a crash. */
const RENDERER_CRASHES = new Set(['crash', 'kill', 'crashes']);
const FATAL_NAME =
  /crash|kill|hang|quit|restart|shutdown|memory-(exhaust|pressure)|gpuclean|corruption|badcast|^cfi/;

function browserKind(url: URL): UrlKind {
  // Chrome turns about:NAME into chrome://NAME.
  const [name = '', path] = `${url.hostname}${url.pathname}`.toLowerCase().split(/[/\\]/).filter(Boolean);
  if (!/^[a-z\d.-]+$/.test(name)) return 'unknown';
  return FATAL_NAME.test(name) && (path || !RENDERER_CRASHES.has(name)) ? 'fatal' : 'browser';
}

function plainKind(url: URL, ownId: string): UrlKind {
  const { protocol, pathname, hostname } = url;
  if (['http:', 'https:', 'data:'].includes(protocol)) return 'web';
  if (protocol === 'about:' && (pathname === 'blank' || pathname === 'srcdoc')) return 'web';
  if (protocol === 'file:') return 'file';
  if (protocol === 'javascript:') return 'script';
  if (protocol === 'chrome-extension:') {
    const id = hostname.toLowerCase().replace(/\.$/, '');
    return id === ownId ? 'own' : /^[a-p]{32}$/.test(id) ? 'extension' : 'unknown';
  }
  if (BROWSER_SCHEMES.has(protocol)) return browserKind(url);
  return INTERNAL_SCHEME.test(protocol) ? 'unknown' : 'external';
}

export function classify(text: string, ownId: string): Destination {
  if (!URL.canParse(text)) return { kind: 'unknown', inner: undefined };
  const url = new URL(text);
  const { protocol } = url;
  if (!['view-source:', 'blob:', 'filesystem:'].includes(protocol))
    return { kind: plainKind(url, ownId), inner: url };
  const rest = url.href.slice(protocol.length);
  // A blob of an opaque origin, or of a local page, is no file.
  if (protocol === 'blob:' && /^(null|file:\/\/)\/[\w-]+(#|$)/.test(rest))
    return { kind: 'web', inner: undefined };
  const { kind, inner } = classify(rest, ownId);
  const isSite = /^https?:$/.test(inner?.protocol ?? '');
  const known = ['own', 'extension', ...(protocol === 'view-source:' ? ['file', 'browser'] : [])];
  return { kind: isSite || known.includes(kind) ? kind : 'unknown', inner };
}
