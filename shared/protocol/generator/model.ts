import type { Schema } from '../schema.ts';
import { parseCddl } from './cddl.ts';
import { Flattener } from './flatten.ts';

export interface Model {
  rules: Record<string, Schema>;
  commands: Record<string, { params: Schema; result: Schema }>;
  events: Record<string, Schema>;
}

/** Choices whose last option comes first in the spec's algorithms. */
const REVERSED = new Set(['session.UnsubscribeParameters', 'log.Entry']);

/** The envelopes, which `command.ts` reads and writes, and the unions that only they use. */
const ENVELOPE = /^(Command|Message|CommandResponse|ErrorResponse|Event|ResultData|(?!Empty)[A-Z]\w+Result)$/;

/** A group with a `method` is a command if a rule gives its result (`a.B` has `a.BResult`), and else an event. */
export function buildModel(sources: string[]): Model {
  const nodes = new Map(sources.flatMap((source) => [...parseCddl(source)]));
  const flattener = new Flattener(nodes);
  const model: Model = { rules: {}, commands: {}, events: {} };
  for (const [name, node] of nodes) {
    if (ENVELOPE.test(name)) continue;
    if (!flattener.isGroup(node)) {
      const schema = flattener.schema(node);
      if (REVERSED.has(name) && typeof schema !== 'string' && schema.kind === 'choice')
        schema.options.reverse();
      model.rules[name] = schema;
    } else if (name.includes('.')) {
      const { method, params } = flattener.maps(node)[0]?.required ?? {};
      if (!params || typeof method !== 'object' || method.kind !== 'literal') continue;
      const result = `${name}Result`;
      if (nodes.has(result)) model.commands[String(method.value)] = { params, result };
      else model.events[String(method.value)] = params;
    }
  }
  return model;
}
