import type { Requested } from '../capabilities/capabilities.ts';
import type { Browser } from './browser.ts';
import type { Expected } from './pairing.ts';

/** A browser, for the length of one session. */
export interface Lease {
  browser: Browser;
  /** The set of capabilities that it matched. */
  requested: Requested;
  release(): Promise<void>;
}

/** Where sessions get their browsers: those that the user runs, or a new one each. */
export interface BrowserSource {
  /** The browsers whose extension is connected. */
  readonly browsers: Browser[];
  /** Why a session could not start now, if it could not. */
  obstacle(): string | undefined;
  expected(pairing: string): Expected | undefined;
  /** Serves the first of `choices` that it can. */
  acquire(choices: Requested[], signal: AbortSignal): Promise<Lease>;
}
