import { within } from '../../shared/async.ts';
import { DEADLINES } from '../../shared/deadlines.ts';
import { messageOf } from '../../shared/errors.ts';
import { type HostReply, hostName } from '../../shared/wire/autostart.ts';
import type { Pairing } from '../../shared/wire/pairing.ts';
import { log } from '../log.ts';

/** Each try starts Node, so one that led to no connection is not repeated sooner. */
const RETRY_MS = 30_000;

const AGAIN = 'Run "tabwire autostart on" again.';
const NO_ANSWER = 'A relay was started, but it does not answer here. Run "tabwire doctor".';

/** `refusal` is Chrome's message. */
export function explainRefusal(refusal: string): string {
  if (/not found/.test(refusal)) {
    return `It is not registered with this browser. ${AGAIN} For a data folder of your own, add "--user-data-dir".`;
  }
  if (/administrator/.test(refusal)) return 'A policy of this browser forbids it. Use "tabwire serve".';
  if (/forbidden/.test(refusal))
    return `It is registered for another copy of the extension, or a policy forbids it. ${AGAIN}`;
  return `Node or Tabwire could not be run, and may have moved. ${AGAIN}`;
}

/** Has Chrome run the native messaging host, which starts a relay unless one is running. */
export class Autostart {
  #last: { time: number; written: number | undefined; failure: string | undefined } | undefined;

  /** Why there is no relay, once a try has come to nothing. */
  get failure(): string | undefined {
    return this.#last && (this.#last.failure ?? NO_ANSWER);
  }

  /** It is at once if `tabwire` has been run meanwhile, which rewrites the pairing. */
  isDue({ written }: Pairing): boolean {
    const last = this.#last;
    return !last || last.written !== written || performance.now() - last.time > RETRY_MS;
  }

  reset(): void {
    this.#last = undefined;
  }

  /** Resolves with whether a relay should now be there. */
  async start({ written }: Pairing): Promise<boolean> {
    const asking = chrome.runtime.sendNativeMessage(hostName(chrome.runtime.id), {}).then(
      (reply: HostReply) => reply.failure,
      (error) => explainRefusal(messageOf(error)),
    );
    const failure = await within(DEADLINES.extensionArrival, asking, () => NO_ANSWER);
    if (!failure) log.info('Autostart has a relay running');
    else if (failure !== this.#last?.failure) log.warn(`Autostart failed: ${failure}`);
    this.#last = { time: performance.now(), written, failure };
    return !failure;
  }
}
