import { BidiError } from '../../../shared/errors.ts';
import type { Permissions } from '../../../shared/protocol/index.ts';
import { logUnexpected } from '../../log.ts';

const TYPES = ['camera', 'clipboard', 'location', 'microphone', 'notifications'] as const;
export type ContentType = (typeof TYPES)[number];

const SETTINGS = { granted: 'allow', denied: 'block', prompt: 'ask' } as const;
type Value = (typeof SETTINGS)[Permissions.PermissionState];

interface Rule {
  /** What the user had. */
  own: Value;
  /** By owner, oldest first. */
  wishes: Map<object, Value>;
}

/** The content setting that stands behind a permission, if extensions may change it. */
export function contentTypeOf(
  descriptor: Permissions.SetPermissionParameters['descriptor'],
): ContentType | undefined {
  switch (descriptor.name) {
    case 'geolocation':
      return 'location';
    case 'notifications':
    case 'push':
      return 'notifications';
    case 'camera':
      return descriptor.panTiltZoom ? undefined : 'camera';
    case 'microphone':
      return 'microphone';
    case 'clipboard-read':
      return 'clipboard';
    case 'clipboard-write':
      return descriptor.allowWithoutGesture || descriptor.allowWithoutSanitization ? 'clipboard' : undefined;
    default:
      return undefined;
  }
}

const apiOf = (type: ContentType): chrome.contentSettings.ContentSetting<Value> =>
  chrome.contentSettings[type];

/** A pattern without a port would match every port. */
function patternOf(origin: string): string {
  const { protocol, hostname, port } = new URL(origin);
  return `${protocol}//${hostname}:${port || (protocol === 'https:' ? 443 : 80)}/*`;
}

/**
 * Permissions as this extension's content settings. Chrome lays those over the user's own, which are never
 * written, so clearing ours is all that undoing takes. They are stored in the profile and outlive the worker and
 * the browser: hence a new worker clears them first.
 */
export class ContentSettings {
  /** By type, then origin. */
  readonly #rules = new Map<ContentType, Map<string, Rule>>();
  #queue: Promise<unknown> = Promise.all(TYPES.map((type) => apiOf(type).clear({}).catch(logUnexpected)));

  set(owner: object, type: ContentType, origin: string, state: Permissions.PermissionState): Promise<void> {
    return this.#inTurn(async () => {
      const read = async (): Promise<Value> => (await apiOf(type).get({ primaryUrl: origin })).setting;
      const rules = this.#rules.get(type) ?? new Map<string, Rule>();
      const rule = rules.get(origin) ?? { own: await read(), wishes: new Map() };
      await apiOf(type).set({ primaryPattern: patternOf(origin), setting: SETTINGS[state] });
      this.#rules.set(type, rules.set(origin, rule));
      rule.wishes.delete(owner);
      rule.wishes.set(owner, SETTINGS[state]);
      if ((await read()) === SETTINGS[state]) return;
      throw new BidiError(
        'unsupported operation',
        `The ${type} setting of ${origin} is controlled by a policy or by another extension`,
      );
    });
  }

  release(owner: object): Promise<void> {
    return this.#inTurn(async () => {
      await Promise.all([...this.#rules].map(([type, rules]) => this.#releaseType(owner, type, rules)));
    });
  }

  async #releaseType(owner: object, type: ContentType, rules: Map<string, Rule>): Promise<void> {
    const changed = [...rules].filter(([, { wishes }]) => wishes.delete(owner));
    if ([...rules.values()].every(({ wishes }) => !wishes.size)) {
      this.#rules.delete(type);
      return apiOf(type).clear({});
    }
    // Only all of a type's rules can be removed, which would take the others' permissions away for a moment.
    await Promise.all(
      changed.map(([origin, { own, wishes }]) =>
        apiOf(type).set({ primaryPattern: patternOf(origin), setting: [...wishes.values()].at(-1) ?? own }),
      ),
    );
  }

  #inTurn(step: () => Promise<void>): Promise<void> {
    const done = this.#queue.then(step);
    this.#queue = Promise.allSettled([done]);
    return done;
  }
}
