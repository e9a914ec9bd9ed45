/**
 * A parser for the part of CDDL (RFC 8610) that the BiDi spec uses.
 *
 * The `cddl` package does not cope: its tree does not tell a map `{…}` from a group `(…)`, and it
 * puts the last alternative of `a // b // c` outside the choice.
 */

export type Node =
  | { kind: 'name'; name: string }
  | { kind: 'literal'; value: string | number }
  | { kind: 'range'; min: number; max: number; integer: boolean; maxExclusive: boolean }
  | { kind: 'control'; target: Node; operator: string; operand: Node }
  | { kind: 'choice'; options: Node[] }
  | { kind: 'map' | 'array' | 'group'; alternatives: Entry[][] };

export interface Entry {
  occurrence?: '?' | '*' | '+';
  /** The key of `key: type`. */
  key?: string;
  /** True for `text => type`. */
  anyKey?: true;
  type: Node;
}

const TOKEN =
  /\s+|;.*|("[^"]*"|-?\d+(?:\.\d+)?|[A-Za-z][\w-]*(?:\.[A-Za-z][\w-]*)*|\.\.\.?|\.[a-z]+|\/\/|=>|[=/:,?*+(){}[\]])/y;
const BRACKETS = { '{': ['}', 'map'], '[': [']', 'array'], '(': [')', 'group'] } as const;

interface Token {
  text: string;
  offset: number;
}

class Parser {
  readonly #source: string;
  readonly #tokens: Token[] = [];
  #position = 0;

  constructor(source: string) {
    this.#source = source;
    for (let offset = 0; offset < source.length; offset = TOKEN.lastIndex) {
      TOKEN.lastIndex = offset;
      const match = TOKEN.exec(source);
      if (!match) throw this.#error('a CDDL token', offset);
      if (match[1]) this.#tokens.push({ text: match[1], offset });
    }
  }

  rules(): Map<string, Node> {
    const rules = new Map<string, Node>();
    while (this.#peek() !== '') {
      const name = this.#expect(/^[A-Za-z]/, 'a rule name');
      this.#expect(/^=$/, '"="');
      rules.set(name, this.#type());
    }
    return rules;
  }

  #type(): Node {
    const first = this.#controlled();
    const options = [first];
    while (this.#take('/')) options.push(this.#controlled());
    return options.length === 1 ? first : { kind: 'choice', options };
  }

  #controlled(): Node {
    const target = this.#primary();
    if (!/^\.[a-z]/.test(this.#peek())) return target;
    const operator = this.#expect(/./, 'an operator').slice(1);
    return { kind: 'control', target, operator, operand: this.#primary() };
  }

  #primary(): Node {
    const text = this.#expect(/^[\w"({[-]/, 'a type');
    if (text === '{' || text === '[' || text === '(') {
      const [close, kind] = BRACKETS[text];
      return { kind, alternatives: this.#alternatives(close) };
    }
    if (text.startsWith('"')) return { kind: 'literal', value: text.slice(1, -1) };
    if (/^[A-Za-z]/.test(text)) return { kind: 'name', name: text };
    const maxExclusive = this.#take('...');
    if (!maxExclusive && !this.#take('..')) return { kind: 'literal', value: Number(text) };
    const max = Number(this.#expect(/^-?\d/, 'a number'));
    return { kind: 'range', min: Number(text), max, integer: !text.includes('.'), maxExclusive };
  }

  #alternatives(close: string): Entry[][] {
    let entries: Entry[] = [];
    const alternatives = [entries];
    while (!this.#take(close)) {
      if (this.#take('//')) {
        entries = [];
        alternatives.push(entries);
      }
      entries.push(this.#entry());
      this.#take(',');
    }
    return alternatives;
  }

  #entry(): Entry {
    const head: Omit<Entry, 'type'> = {};
    const occurrence = (['?', '*', '+'] as const).find((mark) => this.#take(mark));
    if (occurrence) head.occurrence = occurrence;
    if (this.#peek(1) === ':') {
      head.key = this.#expect(/^["A-Za-z]/, 'a key').replaceAll('"', '');
      this.#take(':');
    } else if (this.#peek(1) === '=>') {
      this.#expect(/^text$/, '"text", the only type of key');
      this.#take('=>');
      head.anyKey = true;
    }
    return { ...head, type: this.#type() };
  }

  #peek(ahead = 0): string {
    return this.#tokens[this.#position + ahead]?.text ?? '';
  }

  #take(text: string): boolean {
    if (this.#peek() !== text) return false;
    this.#position++;
    return true;
  }

  #expect(pattern: RegExp, wanted: string): string {
    const token = this.#tokens[this.#position++];
    if (!token || !pattern.test(token.text)) throw this.#error(wanted, token?.offset ?? this.#source.length);
    return token.text;
  }

  #error(wanted: string, offset: number): SyntaxError {
    return new SyntaxError(
      `CDDL line ${this.#source.slice(0, offset).split('\n').length}: expected ${wanted}`,
    );
  }
}

export function parseCddl(source: string): Map<string, Node> {
  return new Parser(source).rules();
}
