import { BidiError } from '../../../shared/errors.ts';
import type { Script } from '../../../shared/protocol/index.ts';
import { INJECTED } from './injected.ts';

const DATE_TIME = /^(\d{4}|[+-]\d{6})(-\d\d(-\d\d)?)?(T\d\d:\d\d(:\d\d(\.\d{3})?)?(Z|[+-]\d\d:\d\d)?)?$/;
const quote = JSON.stringify;

function invalid(text: string, kind: string): BidiError {
  return new BidiError('invalid argument', `${quote(text.slice(0, 200))} is not ${kind}`);
}

function bigintSource(text: string): string {
  try {
    return `${BigInt(text)}n`;
  } catch {
    throw invalid(text, 'an integer');
  }
}

function regexpSource({ pattern, flags = '' }: Script.RegExpValue): string {
  try {
    const literal = String(new RegExp(pattern, flags));
    return literal.isWellFormed() ? literal : `new (/./.constructor)(${quote(pattern)},${quote(flags)})`;
  } catch {
    throw invalid(`/${pattern}/${flags}`, 'a regular expression');
  }
}

/**
 * Writes local values as JavaScript, so that the call that uses them also builds them. Literals need none of the page's
 * built-ins. Text of the client's gets in only quoted, or after it has been parsed as a number or a pattern.
 */
export class LocalSource {
  /** The source refers to these as `r[0]`, `r[1]`… */
  readonly references: Script.RemoteReference[] = [];
  /** Whether it needs `Map`, `Set` or `Date`. */
  constructs = false;
  readonly #channel: (properties: Script.ChannelProperties) => string;

  constructor(channel: (properties: Script.ChannelProperties) => string) {
    this.#channel = channel;
  }

  list(values: Script.LocalValue[]): string {
    return values.map((value) => this.write(value)).join();
  }

  /** Throws `invalid argument`. */
  write(local: Script.LocalValue | string): string {
    if (typeof local === 'string') return quote(local);
    if ('sharedId' in local || 'handle' in local) return `r[${this.references.push(local) - 1}]`;
    this.constructs ||= local.type === 'date' || local.type === 'map' || local.type === 'set';
    switch (local.type) {
      case 'undefined':
        return 'void 0';
      case 'null':
        return 'null';
      case 'string':
      case 'boolean':
        return quote(local.value);
      case 'number':
        return Object.is(local.value, -0) ? '-0' : String(local.value);
      case 'bigint':
        return bigintSource(local.value);
      case 'regexp':
        return regexpSource(local.value);
      case 'date':
        if (DATE_TIME.test(local.value) && !Number.isNaN(Date.parse(local.value))) {
          return `${INJECTED}.date(${quote(local.value)})`;
        }
        throw invalid(local.value, 'a date in the form 2000-01-31T23:59:59.000Z');
      case 'array':
        return `[${this.list(local.value)}]`;
      case 'set':
        return `${INJECTED}.set([${this.list(local.value)}])`;
      case 'map':
        return `${INJECTED}.map([${local.value.flat().map((part) => this.write(part))}])`;
      case 'object':
        return `{${local.value.map(([key, value]) => `${this.#key(key)}:${this.write(value)}`)}}`;
      case 'channel':
        return this.#channel(local.value);
    }
  }

  /** Only as a computed key is `__proto__` a property like any other. */
  #key(key: Script.LocalValue | string): string {
    return typeof key === 'string' && key !== '__proto__' ? quote(key) : `[${this.write(key)}]`;
  }
}
