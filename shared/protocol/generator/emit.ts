import type { MapSchema, Schema } from '../schema.ts';
import type { Model } from './model.ts';

const HEADER = '// Written by `npm run generate` from the CDDL. Do not edit.\n';

const typeName = (rule: string): string =>
  rule.replace(/(?:^|-)([a-z])/g, (_, letter: string) => letter.toUpperCase());

function mapType({ required = {}, optional = {}, rest }: MapSchema): string {
  const members = [
    ...Object.entries(required).map(([key, type]) => `${JSON.stringify(key)}: ${typeOf(type)}`),
    ...Object.entries(optional).map(([key, type]) => `${JSON.stringify(key)}?: ${typeOf(type)}`),
    ...(rest ? [`[key: string]: ${typeOf(rest)}`] : []),
  ];
  return `{ ${members.join('; ')} }`;
}

function typeOf(schema: Schema): string {
  if (typeof schema === 'string') return typeName(schema);
  switch (schema.kind) {
    case 'any':
      return 'unknown';
    case 'text':
      return 'string';
    case 'bool':
      return 'boolean';
    case 'number':
      return 'number';
    case 'literal':
      return JSON.stringify(schema.value);
    case 'list':
      return `(${typeOf(schema.item)})[]`;
    case 'tuple':
      return `[${schema.items.map(typeOf).join(', ')}]`;
    case 'choice':
      return schema.options.map(typeOf).join(' | ');
    case 'map':
      return mapType(schema);
  }
}

export function emitTypes({ rules, commands, events }: Model): string {
  const namespaces = new Map<string, string[]>();
  for (const [rule, schema] of Object.entries(rules)) {
    const [name, namespace = ''] = typeName(rule).split('.').reverse();
    const lines = namespaces.get(namespace) ?? [];
    namespaces.set(namespace, [...lines, `export type ${name} = ${typeOf(schema)};`]);
  }
  return [
    HEADER,
    ...[...namespaces].map(([name, lines]) =>
      name ? `export namespace ${name} {\n${lines.join('\n')}\n}\n` : `${lines.join('\n')}\n`,
    ),
    'export interface Commands {',
    ...Object.entries(commands).map(
      ([method, { params, result }]) =>
        `'${method}': { params: ${typeOf(params)}; result: ${typeOf(result)} };`,
    ),
    '}\n\nexport interface Events {',
    ...Object.entries(events).map(([method, params]) => `'${method}': ${typeOf(params)};`),
    '}\n',
  ].join('\n');
}

export function emitSchemas({ rules, commands, events }: Model): string {
  const table = (entries: object): string =>
    `{\n${Object.entries(entries)
      .map(([key, value]) => `'${key}': ${JSON.stringify(value)},`)
      .join('\n')}\n}`;
  return `${HEADER}
import type { Schema } from '../schema.ts';
import type { Commands, Events } from './types.ts';

export const commandSchemas: Record<keyof Commands, { params: Schema; result: Schema }> = ${table(commands)};

export const eventSchemas: Record<keyof Events, Schema> = ${table(events)};

export const rules: Record<string, Schema> = ${table(rules)};
`;
}
