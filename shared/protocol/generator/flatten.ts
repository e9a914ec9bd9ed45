import type { MapSchema, Schema } from '../schema.ts';
import type { Entry, Node } from './cddl.ts';

const PRELUDE: Record<string, Schema> = {
  any: { kind: 'any' },
  text: { kind: 'text' },
  bool: { kind: 'bool' },
  float: { kind: 'number' },
  number: { kind: 'number' },
  null: { kind: 'literal', value: null },
  true: { kind: 'literal', value: true },
  false: { kind: 'literal', value: false },
};

const keysOf = (map: MapSchema): string[] => Object.keys({ ...map.required, ...map.optional });
const oneOf = (options: Schema[]): Schema =>
  options.length === 1 && options[0] ? options[0] : { kind: 'choice', options };

function join(a: MapSchema, b: MapSchema): MapSchema {
  const map = { ...a, ...b };
  if (a.required && b.required) map.required = { ...a.required, ...b.required };
  if (a.optional && b.optional) map.optional = { ...a.optional, ...b.optional };
  if (a.excludes && b.excludes) map.excludes = [...a.excludes, ...b.excludes];
  return map;
}

/** Alternatives that share no field are told apart only by which fields are there, so they exclude each other. */
function excludeRivals(maps: MapSchema[]): MapSchema[] {
  const keys = maps.flatMap(keysOf);
  if (maps.length < 2 || new Set(keys).size < keys.length) return maps;
  return maps.map((map) => {
    const excludes = keys.filter((key) => !keysOf(map).includes(key));
    return excludes.length ? join(map, { kind: 'map', excludes }) : map;
  });
}

/** Turns parsed rules into schemas, in which a map with group choices has become a choice of plain maps. */
export class Flattener {
  readonly #rules: Map<string, Node>;

  constructor(rules: Map<string, Node>) {
    this.#rules = rules;
  }

  /** Whether a node is a group of fields, which has meaning only inside a map. */
  isGroup(node: Node): boolean {
    if (node.kind === 'name') return !PRELUDE[node.name] && this.isGroup(this.#rule(node.name));
    if (node.kind !== 'group') return false;
    return node.alternatives.flat().some((entry) => entry.key || entry.anyKey || this.isGroup(entry.type));
  }

  schema(node: Node): Schema {
    switch (node.kind) {
      case 'name':
        if (!PRELUDE[node.name]) this.#rule(node.name);
        return PRELUDE[node.name] ?? node.name;
      case 'literal':
        return node;
      case 'range':
        return {
          kind: 'number',
          ...(node.integer && { integer: true }),
          min: node.min,
          [node.maxExclusive ? 'below' : 'max']: node.max,
        };
      case 'control':
        return this.#controlled(node);
      case 'choice':
        return oneOf(node.options.map((option) => this.schema(option)));
      case 'group':
        return oneOf(node.alternatives.flat().map((entry) => this.schema(entry.type)));
      case 'map':
        return oneOf(this.maps(node));
      case 'array':
        return this.#array(node.alternatives.flat());
    }
  }

  /** Every plain map that a map or a group stands for. */
  maps(node: Node): MapSchema[] {
    if (node.kind === 'name') return this.maps(this.#rule(node.name));
    if (node.kind !== 'map' && node.kind !== 'group')
      throw new Error(`a ${node.kind} cannot stand for fields`);
    const maps = node.alternatives.flatMap((entries) =>
      entries.reduce<MapSchema[]>(
        (sofar, entry) => sofar.flatMap((map) => this.#entryMaps(entry).map((more) => join(map, more))),
        [{ kind: 'map' }],
      ),
    );
    return node.alternatives.length > 1 ? excludeRivals(maps) : maps;
  }

  #entryMaps(entry: Entry): MapSchema[] {
    if (entry.anyKey) return [{ kind: 'map', rest: this.schema(entry.type) }];
    if (entry.key) {
      const fields = { [entry.key]: this.schema(entry.type) };
      return [{ kind: 'map', [entry.occurrence ? 'optional' : 'required']: fields }];
    }
    const maps = this.maps(entry.type);
    return entry.occurrence ? excludeRivals([...maps, { kind: 'map' }]) : maps;
  }

  #array(entries: Entry[]): Schema {
    const [first] = entries;
    if (!first?.occurrence) return { kind: 'tuple', items: entries.map((entry) => this.schema(entry.type)) };
    if (entries.length > 1 || first.occurrence === '?')
      throw new Error('only lists and tuples are supported');
    return {
      kind: 'list',
      item: this.schema(first.type),
      ...(first.occurrence === '+' && { nonEmpty: true }),
    };
  }

  #controlled({ target, operator, operand }: Extract<Node, { kind: 'control' }>): Schema {
    let base = this.schema(target);
    if (operator === 'default') return base;
    while (typeof base === 'string') base = this.schema(this.#rule(base));
    const bound = { ge: 'min', gt: 'above', le: 'max', lt: 'below' }[operator];
    if (!bound || base.kind !== 'number' || operand.kind !== 'literal') {
      throw new Error(`the control .${operator} is not supported here`);
    }
    return { ...base, [bound]: operand.value };
  }

  #rule(name: string): Node {
    const rule = this.#rules.get(name);
    if (!rule) throw new Error(`no CDDL rule is named ${name}`);
    return rule;
  }
}
