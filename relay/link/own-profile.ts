import { sleep } from '../../shared/async.ts';
import { DEADLINES } from '../../shared/deadlines.ts';
import { BidiError } from '../../shared/errors.ts';
import type { CdpMessage } from '../../shared/wire/calls.ts';
import { harmless } from '../system/errors.ts';
import { inTurn } from '../system/in-turn.ts';
import type { CdpConnection } from './cdp.ts';

const RETRY_MS = 200;

const PROFILE_COMMANDS = ['Browser.setPermission', 'Browser.resetPermissions', 'Browser.setDownloadBehavior'];

/** The profiles of one browser take turns at being its default. */
const queues = new WeakMap<CdpConnection, ReturnType<typeof inTurn>>();

export function actsOnDefaultProfile({ method, params = {} }: CdpMessage): boolean {
  return PROFILE_COMMANDS.includes(method) && !Reflect.get(params, 'browserContextId');
}

/**
 * The profile that an extension runs in. Browser-level CDP cannot name a profile: it acts on the one whose window was
 * last in front. Seen in Chrome 156; test: e2e/relay/profiles.test.ts, "the link acts on the session's profile".
 */
export class OwnProfile {
  readonly #workerTarget: string;
  readonly #raise: () => Promise<unknown>;
  /** Kept, because undoing may come after the worker has gone. */
  #contextId: string | undefined;

  /** `raise` brings one of the profile's windows to the front. */
  constructor(workerTarget: string, raise: () => Promise<unknown>) {
    this.#workerTarget = workerTarget;
    this.#raise = raise;
  }

  /** Runs `work` while this is the browser's default profile, or throws `unsupported operation`. */
  asDefault<T>(cdp: CdpConnection, work: () => Promise<T>): Promise<T> {
    const enqueue = queues.get(cdp) ?? inTurn();
    queues.set(cdp, enqueue);
    return enqueue(() => this.#becomeDefault(cdp).then(work));
  }

  async #becomeDefault(cdp: CdpConnection): Promise<void> {
    const targetId = this.#workerTarget;
    this.#contextId ??= (await cdp.send('Target.getTargetInfo', { targetId })).targetInfo.browserContextId;
    if (await this.#isDefault(cdp)) return;
    // No event tells of a new default, and a bubble that Chrome opens meanwhile, as for a download, takes the focus back.
    for (const deadline = Date.now() + DEADLINES.profileRaise; Date.now() < deadline; await sleep(RETRY_MS)) {
      await this.#raise().catch(harmless('The user may raise the window instead'));
      if (await this.#isDefault(cdp)) return;
    }
    throw new BidiError(
      'unsupported operation',
      "The browser link acts on the profile whose window was last in front, and that is not this session's. Click one of its windows, and try again.",
    );
  }

  /** A Chrome that does not name its default cannot be checked. */
  async #isDefault(cdp: CdpConnection): Promise<boolean> {
    const { defaultBrowserContextId = this.#contextId } = await cdp.send('Target.getBrowserContexts');
    return defaultBrowserContextId === this.#contextId;
  }
}
