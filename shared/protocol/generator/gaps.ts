/** What a published description of the protocol has, and ours lacks. */
import type { MapSchema, Schema } from '../schema.ts';
import type { Model } from './model.ts';
import type { Published } from './published.ts';

type Rules = Record<string, Published>;
type Plain = Exclude<Schema, string | { kind: 'choice' }>;

const fieldsOf = ({ required, optional }: MapSchema): Record<string, Schema> => ({
  ...required,
  ...optional,
});

function merge(a: Plain, b: Plain): Plain {
  if (a.kind !== 'map' || b.kind !== 'map') return b;
  return {
    kind: 'map',
    required: { ...a.required, ...b.required },
    optional: { ...a.optional, ...b.optional },
  };
}

/** Every form that a value may take, with no choice or intersection left at its top. */
function formsOf(type: Published, rules: Rules): Plain[] {
  if (typeof type === 'string') {
    if (!rules[type]) throw new Error(`No type is named ${type}`);
    return formsOf(rules[type], rules);
  }
  if (type.kind === 'choice') return type.options.flatMap((option) => formsOf(option, rules));
  if (type.kind !== 'all') return [type];
  return type.parts
    .map((part) => formsOf(part, rules))
    .reduce((sofar, forms) => sofar.flatMap((a) => forms.map((b) => merge(a, b))));
}

/** The fixed words that a required field may hold. */
function wordsOf(form: Plain, field: string, rules: Rules): string[] {
  const type = form.kind === 'map' && form.required?.[field];
  return (type ? formsOf(type, rules) : []).flatMap((word) =>
    word.kind === 'literal' ? String(word.value) : [],
  );
}

/** The parts of a value by the step that leads to each. Forms that are told apart by their `type` stay apart. */
function partsOf(types: Published[], rules: Rules): Map<string, Published[]> {
  const parts = new Map<string, Published[]>();
  const add = (step: string, ...more: Published[]): unknown =>
    parts.set(step, [...new Set([...(parts.get(step) ?? []), ...more])]);
  for (const form of types.flatMap((type) => formsOf(type, rules))) {
    if (form.kind === 'literal') add(` = ${JSON.stringify(form.value)}`);
    else if (form.kind === 'list') add('[]', form.item);
    else if (form.kind === 'tuple') for (const [index, item] of form.items.entries()) add(`[${index}]`, item);
    else if (form.kind === 'map') {
      const tags = wordsOf(form, 'type', rules).map((word) => `(${word})`);
      for (const tag of tags.length ? tags : [''])
        for (const [name, type] of Object.entries(fieldsOf(form))) add(`${tag}.${name}`, type);
    }
  }
  return parts;
}

/** The paths of the commands, events, fields and fixed values that `model` lacks. */
export function gapsOf(published: Rules, model: Model): string[] {
  const gaps: string[] = [];
  const seen = new Set<string>();
  function compare(path: string, theirs: Published[], ours: Published[]): void {
    const pair = JSON.stringify([theirs, ours]);
    if (seen.has(pair)) return;
    seen.add(pair);
    const own = partsOf(ours, model.rules);
    for (const [step, types] of partsOf(theirs, published)) {
      const match = own.get(step);
      if (match) compare(path + step, types, match);
      else gaps.push(path + step);
    }
  }
  // Some events are in no union, so every type that has a method counts.
  for (const [name, type] of Object.entries(published)) {
    for (const form of name.includes('.') ? formsOf(type, published) : []) {
      const [method] = wordsOf(form, 'method', published);
      const params = form.kind === 'map' && form.required?.params;
      if (!method || !params) continue;
      const command = model.commands[method];
      const own = command?.params ?? model.events[method];
      if (own) compare(method, [params], [own]);
      else gaps.push(method);
      if (command && published[`${name}Result`])
        compare(`${method}'s result`, [`${name}Result`], [command.result]);
    }
  }
  if (published.ErrorCode) compare('ErrorCode', ['ErrorCode'], ['ErrorCode']);
  return [...new Set(gaps)];
}
