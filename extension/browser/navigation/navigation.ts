import { deferred } from '../../../shared/async.ts';
import { BidiError } from '../../../shared/errors.ts';

export type Milestone = 'committed' | 'domContentLoaded' | 'load';

export type NavigationEvent =
  | { stage: 'started' | Milestone | 'fragment' | 'aborted' | 'failed'; navigation: Navigation; url: string }
  | { stage: 'history'; navigation: Navigation | undefined; url: string };

/** The id of the navigation that has this CDP loader id, which is also the id of its network request. */
export function navigationIdOf(loaderId: string): string {
  return loaderId.toLowerCase().replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

export const isAboutBlank = (url: string): boolean => /^about:blank([?#]|$)/.test(url);

/** One attempt to take a frame to a URL. */
export class Navigation {
  readonly id: string;
  loaderId: string;
  url: string;
  /** It is no news to clients, like the `about:blank` that every frame starts with. */
  quiet = false;
  /** It is on a detour, and goes on under a loader id that is not known yet. */
  provisional = false;
  /** Chrome's name for a failure that it is about to show an error page for. */
  errorText: string | undefined;
  readonly #milestones = { committed: deferred(), domContentLoaded: deferred(), load: deferred() };
  readonly #passed = new Set<Milestone>();

  constructor(loaderId: string, url: string) {
    this.id = navigationIdOf(loaderId);
    this.loaderId = loaderId;
    this.url = url;
  }

  /** Also resolves if the navigation ends early without failing: in a download, or cut short after its commit. */
  reached(milestone: Milestone): Promise<void> {
    return this.#milestones[milestone].promise;
  }

  has(milestone: Milestone): boolean {
    return this.#passed.has(milestone);
  }

  pass(milestone: Milestone): void {
    this.#passed.add(milestone);
    this.#milestones[milestone].resolve();
  }

  /** Settles all waits; with a `failure`, by rejecting them. */
  end(failure?: string): void {
    for (const milestone of ['committed', 'domContentLoaded', 'load'] as const) {
      if (failure)
        this.#milestones[milestone].reject(new BidiError('unknown error', `${failure} at ${this.url}`));
      this.pass(milestone);
    }
  }
}

export const newLoaderId = (): string => crypto.randomUUID().replaceAll('-', '').toUpperCase();
