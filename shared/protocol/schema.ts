/** A CDDL type with its groups flattened: what the generator writes and `validate.ts` runs. A string names a rule. */
export type Schema =
  | string
  | { kind: 'any' | 'text' | 'bool' }
  | { kind: 'literal'; value: string | number | boolean | null }
  | NumberSchema
  | { kind: 'list'; item: Schema; nonEmpty?: true }
  | { kind: 'tuple'; items: Schema[] }
  | { kind: 'choice'; options: Schema[] }
  | MapSchema;

export interface NumberSchema {
  kind: 'number';
  integer?: true;
  min?: number;
  max?: number;
  above?: number;
  below?: number;
}

export interface MapSchema {
  kind: 'map';
  required?: Record<string, Schema>;
  optional?: Record<string, Schema>;
  /** The type of all other fields, which are then kept. Without it they are dropped. */
  rest?: Schema;
  /** Fields of a rival alternative, which cannot be given together with this one. */
  excludes?: string[];
}
