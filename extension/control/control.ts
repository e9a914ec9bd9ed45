import { Emitter } from '../../shared/emitter.ts';
import { BidiError } from '../../shared/errors.ts';
import type { Tab } from '../browser/tabs/tab.ts';
import { log, logUnexpected } from '../log.ts';
import type { Mapper } from '../mapper.ts';
import type { RelayDialer, RelayState } from '../relay/dialer.ts';
import { renameProfile } from '../relay/profile.ts';
import type { Session } from '../session/session.ts';
import { showOnToolbar } from './badge.ts';
import { FrameGuard } from './frame-guard.ts';
import type { Action } from './messages.ts';
import { servePopup } from './popup-server.ts';
import { CLOSED, loadSettings, type Settings, type StoredSettings, saveSettings } from './settings.ts';
import { SharedTabs } from './shared-tabs.ts';

const tabIds = (tabs: Tab[]): number[] => tabs.flatMap(({ tabId }) => tabId ?? []);

/** The user's say over what clients may do. Make it in the worker's first turn, as it listens to Chrome. */
export class Control extends Emitter<{ changed: undefined; renamed: string }> {
  readonly scope: SharedTabs;
  readonly #dialer: RelayDialer;
  readonly #frameGuard = new FrameGuard();
  #stored: StoredSettings = { settings: CLOSED };
  #mapper: Mapper | undefined;
  #siteAccess = true;

  constructor(dialer: RelayDialer) {
    super();
    this.#dialer = dialer;
    this.scope = new SharedTabs(
      loadSettings().then((stored) => {
        this.#stored = stored;
        if (stored.problem) log.warn(stored.problem);
        return stored.settings.scope === 'shared';
      }),
    );
    servePopup(this);
    const checkSiteAccess = (): void => void this.#checkSiteAccess().catch(logUnexpected);
    chrome.permissions.onAdded.addListener(checkSiteAccess);
    chrome.permissions.onRemoved.addListener(checkSiteAccess);
    checkSiteAccess();
    void this.scope.loaded.then(() => {
      showOnToolbar(this);
      dialer.on('state', () => this.#changed());
      this.scope.on('listChanged', () => this.#changed());
      this.#changed();
    });
  }

  get relay(): RelayState {
    return this.#dialer.state;
  }

  get settings(): Settings {
    return this.#stored.settings;
  }

  get problem(): string | undefined {
    return this.#stored.problem;
  }

  get siteAccess(): boolean {
    return this.#siteAccess;
  }

  get sessions(): readonly Session[] {
    return this.#mapper?.sessions.all ?? [];
  }

  get tabs(): Tab[] {
    return [...(this.#mapper?.browser.allTabs ?? [])];
  }

  lookForRelay(): void {
    this.#dialer.lookNow();
  }

  /** Rejects with `session not created` while Tabwire is paused. */
  async admit(): Promise<void> {
    await this.scope.loaded;
    if (!this.settings.paused) return;
    const cause = this.problem ? `${this.problem}, so it is paused` : 'The user has paused Tabwire';
    log.warn('Refused a session, as Tabwire is paused');
    throw new BidiError('session not created', `${cause}. Press Resume in its toolbar popup.`);
  }

  /** Returns the function that ends the oversight. */
  oversee(mapper: Mapper): () => void {
    const { browser, sessions } = mapper;
    const listeners = new DisposableStack();
    this.#mapper = mapper;
    listeners.defer(sessions.events.on('changed', () => this.#changed()));
    // One that was admitted just before the user paused.
    listeners.defer(sessions.events.on('opened', () => this.#enforcePause()));
    for (const event of ['frameCreated', 'frameDestroyed'] as const) {
      listeners.defer(browser.on(event, (frame) => frame.parent || this.#changed()));
    }
    // A tab in use gets a new id when Chrome discards it.
    listeners.defer(browser.on('targetAttached', ({ kind }) => kind === 'page' && this.#changed()));
    return () => {
      listeners.dispose();
      if (this.#mapper === mapper) this.#mapper = undefined;
      this.#changed();
    };
  }

  /** Resolves once it is in force and stored. */
  async act(action: Action): Promise<void> {
    await this.scope.loaded;
    if (action.type === 'set') await this.#set(action.settings);
    else if (action.type === 'share') {
      log.info(`The user ${action.shared ? 'shared' : 'unshared'} tab ${action.tab}`);
      this.scope.share(action.tab, action.shared);
    } else if (action.type === 'rename') {
      this.emit('renamed', await renameProfile(action.name));
      this.#changed();
    } else {
      log.info('The user ended a session');
      const session = this.#mapper?.sessions.find(action.session);
      if (session) this.#mapper?.endSession(session, "The user ended it in Tabwire's popup");
    }
    await this.#mapper?.browser.upToDate();
  }

  /**
   * Site access "On click" withholds the host permission, without which no relay is found and no cookie read.
   * Seen in Chrome 156; test: e2e/extras/popup.test.ts, "withheld site access".
   */
  async #checkSiteAccess(): Promise<void> {
    const granted = await chrome.permissions.contains({ origins: ['<all_urls>'] });
    if (granted === this.#siteAccess) return;
    this.#siteAccess = granted;
    if (granted) this.lookForRelay();
    else log.warn('Access to all sites is withheld');
    this.#changed();
  }

  #set(change: Partial<Settings>): Promise<void> {
    if (change.paused !== undefined) log.info(`The user ${change.paused ? 'paused' : 'resumed'} Tabwire`);
    if (change.scope) log.info(`The user set the scope to ${change.scope} tabs`);
    const settings = { ...this.settings, ...change };
    this.#stored = { settings };
    this.#enforcePause();
    const opened = this.tabs.filter((tab) => this.sessions.some((session) => session.opened.has(tab)));
    this.scope.restrict(settings.scope === 'shared', tabIds(opened));
    this.#changed();
    return saveSettings(settings);
  }

  #enforcePause(): void {
    for (const session of this.settings.paused ? this.sessions : []) {
      this.#mapper?.endSession(session, 'The user paused Tabwire');
    }
  }

  #changed(): void {
    const guarded = this.settings.keepFramesOut
      ? this.tabs.filter((tab) => this.#mapper?.sessions.uses(tab))
      : [];
    this.#frameGuard.guard(tabIds(guarded));
    this.emit('changed', undefined);
  }
}
