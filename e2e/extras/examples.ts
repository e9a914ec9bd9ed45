import { rules } from '../../shared/protocol/generated/schemas.ts';

const mentionsContext = (schema) => JSON.stringify(schema).includes('browsingContext.BrowsingContext');

/** A small valid value of a schema. Each field that takes a context, optional or not, gets `context`. */
export function exampleOf(schema, context) {
  if (schema === 'browsingContext.BrowsingContext') return context;
  if (typeof schema === 'string') return exampleOf(rules[schema], context);
  const of = (inner) => exampleOf(inner, context);
  switch (schema.kind) {
    case 'literal':
      return schema.value;
    case 'number':
      return Math.max(schema.min ?? 1, 1);
    case 'bool':
      return true;
    case 'list':
      return schema.nonEmpty || mentionsContext(schema) ? [of(schema.item)] : [];
    case 'tuple':
      return schema.items.map(of);
    case 'choice':
      return of(schema.options[0]);
    case 'map': {
      const optional = Object.entries(schema.optional ?? {}).filter(
        ([key, type]) => mentionsContext(type) || key === 'partition',
      );
      return Object.fromEntries(
        [...Object.entries(schema.required ?? {}), ...optional].map(([key, type]) => [key, of(type)]),
      );
    }
    default:
      return 'log';
  }
}
