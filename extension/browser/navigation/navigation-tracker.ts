import { isAboutBlank, type Milestone, Navigation, type NavigationEvent, newLoaderId } from './navigation.ts';

/**
 * Turns what Chrome reports about one frame into the spec's navigations. Each is started, then fails or is
 * committed; a committed one then loads, is aborted by the next, or fails with its frame.
 * https://w3c.github.io/webdriver-bidi/#await-a-navigation
 */
export class NavigationTracker {
  url: string;
  #initial: boolean;
  readonly #emit: (event: NavigationEvent) => void;
  readonly #watchers = new Set<(navigation: Navigation) => void>();
  #pending: Navigation | undefined;
  #current: Navigation | undefined;
  #sameDocument: Navigation | undefined;
  #lastFailed: Navigation | undefined;
  #muted = 0;
  /** Where the URLs that we have given Chrome lead. */
  readonly #aliases = new Map<string, string>();
  /** The navigation whose document's loading a newer one has cut short. */
  #cutShort: Navigation | undefined;
  /** Load events of a document that we have not been told of yet. */
  #early: { loaderId: string; milestones: Milestone[] } | undefined;

  constructor(url: string, initial: boolean, emit: (event: NavigationEvent) => void) {
    this.url = url;
    this.#initial = initial;
    this.#emit = emit;
  }

  /** Started, but not committed. */
  get pending(): Navigation | undefined {
    return this.#pending;
  }

  /** The one that made the frame's document. */
  get current(): Navigation | undefined {
    return this.#current;
  }

  /** The frame still has the document that it was born with. */
  get initial(): boolean {
    return this.#initial;
  }

  /** The frame shows the page from which the pending navigation goes on to `about:blank`. */
  get onCleanPage(): boolean {
    return !!this.#pending?.provisional;
  }

  /** The frame shows an error page. */
  get failedToLoad(): boolean {
    return !!this.#current && this.#current === this.#lastFailed;
  }

  /** A client is about to navigate the frame, which is news even if it goes to `about:blank`. */
  leaveInitial(): void {
    this.#initial &&= this.#pending !== undefined;
  }

  /** Until this is disposed of, a navigation to `given` counts as one to `url`. */
  alias(given: string, url: string): Disposable {
    this.#aliases.set(given, url);
    return { [Symbol.dispose]: () => void this.#aliases.delete(given) };
  }

  /** Returns where the pending navigation is to go on to, as the same navigation. */
  reachedCleanPage(): string | undefined {
    if (!this.#pending || !isAboutBlank(this.#pending.url)) return undefined;
    this.#pending.provisional = true;
    return this.#pending.url;
  }

  /** Reports each navigation as it begins, quiet and same-document ones too. Returns the disposer. */
  watch(watcher: (navigation: Navigation) => void): () => void {
    this.#watchers.add(watcher);
    return () => this.#watchers.delete(watcher);
  }

  /** Clients hear nothing of the navigations that `work` causes. */
  async quietly(work: () => Promise<void>): Promise<void> {
    this.#muted++;
    try {
      await work();
    } finally {
      this.#muted--;
      if (this.#current) this.#current.quiet = true;
    }
  }

  started(loaderId: string, given: string): Navigation {
    const url = this.#aliases.get(given) ?? given;
    this.#identify(loaderId, url);
    // A frame that changes process is reported by both.
    const known = [this.#pending, this.#current].find((navigation) => navigation?.loaderId === loaderId);
    if (known) return known;
    this.fail('A newer navigation began, so navigation canceled');
    this.#dropSameDocument();
    const navigation = this.#begin(loaderId, url);
    navigation.quiet ||= this.#initial && isAboutBlank(url);
    this.#pending = navigation;
    this.#cutShort = this.#current;
    this.#report('started', navigation);
    return navigation;
  }

  startedSameDocument(loaderId: string, url: string): void {
    if (this.#sameDocument?.loaderId === loaderId) return;
    this.#dropSameDocument();
    this.#sameDocument = this.#begin(loaderId, url);
  }

  /** `restored`: the document comes from the back-forward cache, loaded already and under its old loader id. */
  committed(loaderId: string, url: string, how: 'new' | 'restored' | 'error' = 'new'): void {
    if (this.#current?.loaderId === loaderId && how !== 'restored') return;
    const { navigation, overtaken } = this.#claim(loaderId, url, how);
    this.#abortLoading();
    this.url = url;
    this.#initial &&= navigation.quiet;
    this.#current = navigation;
    navigation.loaderId = loaderId;
    if (how === 'error' || overtaken) {
      if (!overtaken) this.#fail(navigation, navigation.errorText ?? 'The page could not be loaded');
      // It has failed, so what its document does is no more news.
      navigation.quiet = true;
      return;
    }
    navigation.url = url;
    this.reached(loaderId, 'committed');
    if (how !== 'restored') return;
    // The page fires no load events again, but clients wait for them to call a navigation done.
    this.#finishLoading();
  }

  reached(loaderId: string, milestone: Milestone): void {
    const navigation = this.#current;
    if (navigation?.loaderId !== loaderId) {
      if (this.#early?.loaderId !== loaderId) this.#early = { loaderId, milestones: [] };
      this.#early.milestones.push(milestone);
      return;
    }
    this.#report(milestone, navigation);
    navigation.pass(milestone);
  }

  withinDocument(url: string, stage: 'fragment' | 'history'): void {
    const requested = this.#sameDocument?.url === url ? this.#sameDocument : undefined;
    if (requested) this.#sameDocument = undefined;
    this.url = url;
    if (stage === 'history') this.#emit({ stage, navigation: requested, url });
    else this.#emit({ stage, navigation: requested ?? new Navigation(newLoaderId(), url), url });
    requested?.end();
  }

  /** `document.open()`: the load events that follow are news, even in a frame's first document. */
  documentOpened(url: string): void {
    // Chrome may report one opening twice.
    // Seen in Chrome 156; test: e2e/navigation.test.ts, "document.open() updates the history".
    if (url !== this.url) this.withinDocument(url, 'history');
    if (this.#current) this.#current.quiet = false;
  }

  /** The document that the frame had when we attached. Clients hear of it only if it is `news`. */
  adopt(loaderId: string, url: string, news: boolean, how: 'new' | 'error' = 'new'): void {
    this.#identify(loaderId, url);
    const early = this.#early?.loaderId === loaderId ? this.#early.milestones : [];
    if (this.#pending?.loaderId === loaderId || (news && this.#current?.loaderId !== loaderId)) {
      this.committed(loaderId, url, how);
    } else if (this.#current?.loaderId !== loaderId) {
      this.#abortLoading();
      this.#current = new Navigation(loaderId, url);
      this.#current.quiet = (this.#initial && isAboutBlank(url)) || this.#pending?.url === url;
      this.#current.end();
      this.#initial &&= isAboutBlank(url);
    }
    this.url = url;
    for (const milestone of early) if (!this.#current?.has(milestone)) this.reached(loaderId, milestone);
  }

  /** The tab has finished loading `url` while we could not be attached to it. */
  loadedUnseen(url: string): void {
    if (url === this.url && this.#pending?.url !== url) this.fail('net::ERR_ABORTED');
    if (this.#pending || url !== this.url) this.committed(this.#pending?.loaderId ?? newLoaderId(), url);
    this.#finishLoading();
  }

  /** The pending navigation has turned into a download. */
  downloaded(): Navigation | undefined {
    const navigation = this.#pending;
    this.#pending = undefined;
    navigation?.end();
    return navigation;
  }

  /** Chrome has stopped working on `navigation`, if it has not got further by now. */
  stopped(navigation: Navigation, reason = 'net::ERR_ABORTED'): void {
    if (navigation === this.#pending) this.fail(navigation.errorText ?? reason);
    else if (navigation !== this.#current) return;
    // The document stays and is complete. It fires no load events, but clients wait for them.
    else if (navigation === this.#cutShort && !this.#pending) this.#finishLoading();
    else this.#abortLoading();
  }

  /** Fails the pending navigation. */
  fail(reason: string): void {
    const navigation = this.#pending;
    this.#pending = undefined;
    if (navigation) this.#fail(navigation, reason);
  }

  /** The frame, or its renderer, has gone. */
  interrupt(reason: string): void {
    this.fail(reason);
    this.#sameDocument?.end(reason);
    this.#sameDocument = undefined;
    if (this.#current && !this.#current.has('load')) this.#fail(this.#current, reason);
  }

  /** Finds the navigation that a commit belongs to. It may have been `overtaken`: failed already, by a newer one. */
  #claim(loaderId: string, url: string, how: string): { navigation: Navigation; overtaken: boolean } {
    if (this.#lastFailed?.loaderId === loaderId && this.#pending?.loaderId !== loaderId) {
      return { navigation: this.#lastFailed, overtaken: true };
    }
    const navigation = (how === 'restored' && this.#pending) || this.started(loaderId, url);
    this.#pending = undefined;
    return { navigation, overtaken: false };
  }

  #identify(loaderId: string, url: string): void {
    if (!this.#pending?.provisional || url !== this.#pending.url) return;
    this.#pending.provisional = false;
    this.#pending.loaderId = loaderId;
  }

  #begin(loaderId: string, url: string): Navigation {
    const navigation = new Navigation(loaderId, url);
    for (const watcher of this.#watchers) watcher(navigation);
    return navigation;
  }

  #dropSameDocument(): void {
    this.#sameDocument?.end();
    this.#sameDocument = undefined;
  }

  #finishLoading(): void {
    const current = this.#current;
    for (const milestone of ['domContentLoaded', 'load'] as const) {
      if (current && !current.has(milestone)) this.reached(current.loaderId, milestone);
    }
  }

  #abortLoading(): void {
    if (!this.#current || this.#current.has('load')) return;
    this.#report('aborted', this.#current);
    this.#current.end();
  }

  #fail(navigation: Navigation, reason: string): void {
    this.#lastFailed = navigation;
    this.#report('failed', navigation);
    navigation.end(reason);
  }

  #report(stage: 'started' | Milestone | 'aborted' | 'failed', navigation: Navigation): void {
    const loading = stage === 'domContentLoaded' || stage === 'load';
    if (!navigation.quiet && !this.#muted)
      this.#emit({ stage, navigation, url: loading ? this.url : navigation.url });
  }
}
