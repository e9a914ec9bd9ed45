/** Reads the types of the package `webdriver-bidi-protocol` as schemas. It knows only the TypeScript that they use. */
import type { MapSchema, Schema } from '../schema.ts';

const TOKEN = /'[^']*'|\.\.\.|[\w.-]+|\S/g;
/** Comments, and the type of a constant's values, for which the constant stands. */
const SKIPPED = /\/\*.*?\*\/|export type \w+ =\s*\(typeof[^;]*;/gs;
const PRIMITIVES: Record<string, Schema> = {
  any: { kind: 'any' },
  never: { kind: 'any' },
  string: { kind: 'text' },
  number: { kind: 'number' },
  boolean: { kind: 'bool' },
  null: { kind: 'literal', value: null },
  true: { kind: 'literal', value: true },
  false: { kind: 'literal', value: false },
};

/** An intersection, which stays one until the rules that it names are all known. */
export type Published = Schema | { kind: 'all'; parts: Published[] };

class Reader {
  readonly rules: Record<string, Published> = {};
  readonly #tokens: string[];
  #position = 0;

  constructor(source: string) {
    this.#tokens = source.replace(SKIPPED, '').match(TOKEN) ?? [];
    while (this.#position < this.#tokens.length) this.#declaration('');
  }

  #declaration(prefix: string): void {
    this.#expect('export');
    if (this.#take('namespace')) {
      const name = this.#next();
      this.#expect('{');
      while (!this.#take('}')) this.#declaration(`${name}.`);
    } else if (this.#take('type')) {
      const name = this.#next();
      this.#expect('=');
      this.rules[prefix + name] = this.#union();
      this.#expect(';');
    } else {
      this.#expect('const');
      const name = this.#next();
      const options: Schema[] = [];
      this.#expect('=');
      for (this.#expect('{'); !this.#take('}'); this.#take(',')) {
        this.#next();
        this.#expect(':');
        options.push(this.#primary());
      }
      this.rules[prefix + name] = { kind: 'choice', options };
      for (const token of ['as', 'const', ';']) this.#expect(token);
    }
  }

  #union(): Schema {
    const options: Schema[] = [];
    this.#take('|');
    do {
      const parts = [this.#listed()];
      while (this.#take('&')) parts.push(this.#listed());
      options.push({ kind: 'all', parts } as Published as Schema);
    } while (this.#take('|'));
    return { kind: 'choice', options };
  }

  #listed(): Schema {
    let type = this.#primary();
    for (; this.#take('['); this.#expect(']')) type = { kind: 'list', item: type };
    return type;
  }

  #primary(): Schema {
    const token = this.#next();
    if (token.startsWith("'")) return { kind: 'literal', value: token.slice(1, -1) };
    if (/^-?\d/.test(token)) return { kind: 'literal', value: Number(token) };
    if (token === '{') return this.#object();
    if (token === '[') return this.#tuple();
    if (token === '(') {
      const inner = this.#union();
      this.#expect(')');
      return inner;
    }
    if (token !== 'Record') return PRIMITIVES[token] ?? token;
    while (this.#next() !== '>');
    return { kind: 'map' };
  }

  #tuple(): Schema {
    const items: Schema[] = [];
    let list: Schema | undefined;
    for (; !this.#take(']'); this.#take(',')) {
      if (this.#take('...')) list = this.#listed();
      else items.push(this.#union());
    }
    return list ?? { kind: 'tuple', items };
  }

  #object(): MapSchema {
    const required: Record<string, Schema> = {};
    const optional: Record<string, Schema> = {};
    for (; !this.#take('}'); this.#take(';')) {
      const key = this.#next();
      if (key === '[') while (this.#next() !== ']');
      const fields = this.#take('?') ? optional : required;
      this.#expect(':');
      const type = this.#union();
      if (key !== '[') fields[key.replaceAll("'", '')] = type;
    }
    return { kind: 'map', required, optional };
  }

  #next(): string {
    const token = this.#tokens[this.#position++];
    if (token === undefined) throw new SyntaxError('The types end early');
    return token;
  }

  #take(token: string): boolean {
    if (this.#tokens[this.#position] !== token) return false;
    this.#position++;
    return true;
  }

  #expect(token: string): void {
    if (this.#take(token)) return;
    throw new SyntaxError(
      `Expected ${token} at: ${this.#tokens.slice(this.#position, this.#position + 10).join(' ')}`,
    );
  }
}

export function readPublished(source: string): Record<string, Published> {
  return new Reader(source).rules;
}
