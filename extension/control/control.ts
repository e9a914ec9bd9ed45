import { ignore } from '../../shared/async.ts';
import type { TabScope } from '../browser/scope.ts';
import type { Mapper } from '../mapper.ts';
import type { RelayDialer } from '../relay/dialer.ts';

/** The user's say over what clients may do. */
export class Control {
  readonly scope: TabScope = { restricted: false, includes: () => true, include: ignore, on: () => ignore };
  readonly dialer: RelayDialer;

  constructor(dialer: RelayDialer) {
    this.dialer = dialer;
  }

  async admit(): Promise<void> {}

  /** Returns the function that ends the oversight. */
  oversee(_mapper: Mapper): () => void {
    return ignore;
  }
}
