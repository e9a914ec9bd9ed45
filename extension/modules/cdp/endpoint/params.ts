/** Reads the parameters of the commands that the endpoint answers itself. Chrome checks those of the others. */
import { BidiError } from '../../../../shared/errors.ts';
import { isRecord } from '../../../../shared/protocol/validate.ts';

export type Params = Record<string, unknown>;

export interface Command {
  method: string;
  params: Params;
}

interface Types {
  string: string;
  number: number;
  boolean: boolean;
  object: Params;
  array: unknown[];
}

export const invalidParameter = (name: string, why: string): BidiError =>
  new BidiError('invalid argument', `Invalid parameters: ${name}: ${why}`);

function checked<T extends keyof Types>(value: unknown, name: string, type: T): Types[T] {
  const fits =
    type === 'array' ? Array.isArray(value) : type === 'object' ? isRecord(value) : typeof value === type;
  if (!fits) throw invalidParameter(name, `expected ${/^[ao]/.test(type) ? 'an' : 'a'} ${type}`);
  return value as Types[T];
}

export function required<T extends keyof Types>(params: Params, name: string, type: T): Types[T] {
  return checked(params[name], name, type);
}

export function optional<T extends keyof Types>(params: Params, name: string, type: T): Types[T] | undefined {
  return params[name] === undefined || params[name] === null ? undefined : required(params, name, type);
}

export function optionalList<T extends keyof Types>(
  params: Params,
  name: string,
  type: T,
): Types[T][] | undefined {
  return optional(params, name, 'array')?.map((item, index) => checked(item, `${name}[${index}]`, type));
}

export function requiredList<T extends keyof Types>(params: Params, name: string, type: T): Types[T][] {
  required(params, name, 'array');
  return optionalList(params, name, type) ?? [];
}

export function oneOf<const T extends string>(value: string, name: string, allowed: readonly T[]): T {
  const found = allowed.find((each) => each === value);
  if (found === undefined) throw invalidParameter(name, `expected one of ${allowed.join(', ')}`);
  return found;
}
