import { optional, optionalList, type Params } from '../params.ts';

export type TargetFilter = (type: string) => boolean;

const DEFAULT_FILTER: Params[] = [{ type: 'browser', exclude: true }, { type: 'tab', exclude: true }, {}];

/** CDP's `TargetFilter`: the first entry that matches decides. */
export function readFilter(params: Params): TargetFilter {
  const entries = (optionalList(params, 'filter', 'object') ?? DEFAULT_FILTER).map((entry) => ({
    type: optional(entry, 'type', 'string'),
    exclude: optional(entry, 'exclude', 'boolean') ?? false,
  }));
  return (type) => entries.find((entry) => (entry.type ?? type) === type)?.exclude === false;
}
