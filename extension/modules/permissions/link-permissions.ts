import type { Protocol } from 'devtools-protocol';
import { messageOf } from '../../../shared/errors.ts';
import { isGone } from '../../cdp/errors.ts';
import type { CdpSession } from '../../cdp/session.ts';
import { log } from '../../log.ts';

type Request = Protocol.Browser.SetPermissionRequest;

function notUndone(error: unknown): void {
  if (isGone(error) || /Failed to find browser context/.test(messageOf(error))) return;
  log.warn('A permission was not undone', error);
}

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

  /**
   * CDP can remove only all of a user context's overrides, so those of the others are set again.
   * Seen in Chrome 156; test: e2e/emulation/restore.test.ts, "over the link, a session's end undoes".
   */
  async release(owner: object): Promise<void> {
    const own = this.#overrides.filter((override) => override.owner === owner);
    const contexts = new Set(own.map(({ request }) => request.browserContextId));
    this.#overrides = this.#overrides.filter((override) => override.owner !== owner);
    const kept = this.#overrides.filter(({ request }) => contexts.has(request.browserContextId));
    const commands = [
      ...[...contexts].map((browserContextId) =>
        this.#root.send('Browser.resetPermissions', { browserContextId }),
      ),
      ...kept.map(({ request }) => this.#root.send('Browser.setPermission', request)),
    ];
    await Promise.all(commands.map((command) => command.catch(notUndone)));
  }
}
