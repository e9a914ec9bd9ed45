import type { Protocol } from 'devtools-protocol';
import type { CdpSession } from '../../cdp/session.ts';

type Request = Protocol.Browser.SetPermissionRequest;

/** Permission overrides made over one connection of the link. Chrome drops them with it. */
export class LinkPermissions {
  readonly #root: CdpSession;
  /** Oldest first. */
  #overrides: { owner: object; key: string; request: Request }[] = [];

  constructor(root: CdpSession) {
    this.#root = root;
  }

  async set(owner: object, request: Request): Promise<void> {
    const key = JSON.stringify({ ...request, setting: undefined });
    // Kept before it is sent, so that an owner that ends meanwhile undoes it.
    const override = { owner, key, request };
    this.#overrides = [
      ...this.#overrides.filter((other) => other.owner !== owner || other.key !== key),
      override,
    ];
    try {
      await this.#root.send('Browser.setPermission', request);
    } catch (error) {
      this.#overrides = this.#overrides.filter((other) => other !== override);
      throw error;
    }
  }

  /** CDP can remove only all of a user context's overrides, so those of the others are set again. */
  async release(owner: object): Promise<void> {
    const own = this.#overrides.filter((override) => override.owner === owner);
    const contexts = new Set(own.map(({ request }) => request.browserContextId));
    this.#overrides = this.#overrides.filter((override) => override.owner !== owner);
    const kept = this.#overrides.filter(({ request }) => contexts.has(request.browserContextId));
    // A user context may be gone already.
    await Promise.allSettled([
      ...[...contexts].map((browserContextId) =>
        this.#root.send('Browser.resetPermissions', { browserContextId }),
      ),
      ...kept.map(({ request }) => this.#root.send('Browser.setPermission', request)),
    ]);
  }
}
