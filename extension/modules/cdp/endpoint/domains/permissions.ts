import type { Permissions as Bidi } from '../../../../../shared/protocol/index.ts';
import { DEFAULT_USER_CONTEXT } from '../../../../../shared/protocol/index.ts';
import type { Tab } from '../../../../browser/tabs/tab.ts';
import { harmless } from '../../../../log.ts';
import type { Client, Sender } from '../client.ts';
import { oneOf, optional, type Params, required, requiredList } from '../params.ts';
import type { BrowserContexts } from './browser-contexts.ts';

type Descriptor = Bidi.SetPermissionParameters['descriptor'];

interface Wish {
  descriptor: Descriptor;
  state: Bidi.PermissionState;
}

/** CDP's permission types, where the web's name is not just the same in other letters. */
const DESCRIPTORS = new Map<string, Descriptor>(
  Object.entries({
    audioCapture: { name: 'microphone' },
    videoCapture: { name: 'camera' },
    videoCapturePanTiltZoom: { name: 'camera', panTiltZoom: true },
    clipboardReadWrite: { name: 'clipboard-read' },
    clipboardSanitizedWrite: { name: 'clipboard-write' },
    durableStorage: { name: 'persistent-storage' },
    midiSysex: { name: 'midi', sysex: true },
    sensors: { name: 'accelerometer' },
    wakeLockScreen: { name: 'screen-wake-lock' },
    wakeLockSystem: { name: 'system-wake-lock' },
  }),
);

const descriptorOf = (type: string): Descriptor =>
  DESCRIPTORS.get(type) ?? { name: type.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`) };

function originOf(url: string): string | undefined {
  const parsed = URL.parse(url);
  return parsed && /^https?:$/.test(parsed.protocol) ? parsed.origin : undefined;
}

/**
 * A client's permissions. In the user's profile, Chrome's own commands would change those of every site. So there they
 * are set one origin at a time, and "every origin" means those that the client's tabs show.
 */
export class Permissions {
  readonly #client: Client;
  readonly #contexts: BrowserContexts;
  /** By descriptor. */
  readonly #everywhere = new Map<string, Wish>();
  /** By descriptor and origin. */
  readonly #applied = new Map<string, Wish & { origin: string }>();

  constructor(client: Client, contexts: BrowserContexts) {
    this.#contexts = contexts;
    this.#client = client;
    client.lifetime.defer(
      client.browser.on('navigation', ({ frame, stage }) => {
        if (frame.parent || !this.#everywhere.size || !this.#isOurs(frame.tab)) return;
        const url = stage === 'started' ? frame.navigations.pending?.url : frame.url;
        this.#applyEverywhere([url ?? '']).catch(
          harmless('A page that is refused a permission asks its user'),
        );
      }),
    );
  }

  grant(params: Params, from: Sender): Promise<object> {
    const wishes = requiredList(params, 'permissions', 'string').map(
      (type): Wish => ({ descriptor: descriptorOf(type), state: 'granted' }),
    );
    return this.#inChrome('Browser.grantPermissions', params, from) ?? this.#wish(wishes, params);
  }

  set(params: Params, from: Sender): Promise<object> {
    const permission = required(params, 'permission', 'object');
    const descriptor = { ...permission, name: required(permission, 'name', 'string') };
    const state = oneOf(required(params, 'setting', 'string'), 'setting', ['granted', 'denied', 'prompt']);
    return (
      this.#inChrome('Browser.setPermission', params, from) ?? this.#wish([{ descriptor, state }], params)
    );
  }

  async reset(params: Params, from: Sender): Promise<object> {
    const inChrome = this.#inChrome('Browser.resetPermissions', params, from);
    if (inChrome) return inChrome;
    // Every page may write to the clipboard, and only the link could take that away.
    const applied = [...this.#applied.values()].filter(
      ({ descriptor }) => descriptor.name !== 'clipboard-write',
    );
    this.#everywhere.clear();
    this.#applied.clear();
    await Promise.all(
      applied.map(({ descriptor, origin }) =>
        this.#client.bidi('permissions.setPermission', { descriptor, origin, state: 'prompt' }),
      ),
    );
    return {};
  }

  /** `undefined` where a person works. */
  #inChrome(method: string, params: Params, from: Sender): Promise<object> | undefined {
    const { browser } = this.#client;
    const id = this.#contexts.named(params);
    if (!this.#contexts.isClientsOwn(id) || !browser.link.root) return undefined;
    return this.#client.sendToBrowser(from, {
      method,
      params: { ...params, browserContextId: id === DEFAULT_USER_CONTEXT ? undefined : id },
    });
  }

  #isOurs(tab: Tab): boolean {
    return tab.userContext === DEFAULT_USER_CONTEXT && this.#client.session.uses(tab);
  }

  async #wish(wishes: Wish[], params: Params): Promise<object> {
    const origin = optional(params, 'origin', 'string');
    if (origin) await Promise.all(wishes.map((wish) => this.#apply(wish, origin)));
    else {
      // An origin that no page has, so that what cannot be set is refused now, and not at some navigation.
      await Promise.all(wishes.map((wish) => this.#apply(wish, 'https://tabwire.invalid')));
      for (const wish of wishes) this.#everywhere.set(JSON.stringify(wish.descriptor), wish);
      await this.#applyEverywhere(
        this.#client.browser.tabs.filter((tab) => this.#isOurs(tab)).map(({ top }) => top.url),
      );
    }
    return {};
  }

  async #applyEverywhere(urls: string[]): Promise<void> {
    const origins = new Set(urls.flatMap((url) => originOf(url) ?? []));
    await Promise.all(
      [...origins].flatMap((origin) =>
        [...this.#everywhere.values()].map((wish) => this.#apply(wish, origin)),
      ),
    );
  }

  async #apply(wish: Wish, origin: string): Promise<void> {
    const key = JSON.stringify([wish.descriptor, origin]);
    if (this.#applied.get(key)?.state === wish.state) return;
    await this.#client.bidi('permissions.setPermission', { ...wish, origin });
    this.#applied.set(key, { ...wish, origin });
  }
}
