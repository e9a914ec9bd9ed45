import { sleep } from '../../../../shared/async.ts';
import { BidiError, messageOf } from '../../../../shared/errors.ts';
import type { BrowsingContext } from '../../../../shared/protocol/index.ts';
import type { Tab } from '../../../browser/tabs/tab.ts';
import { CdpError, ignoreGone, TargetGoneError } from '../../../cdp/errors.ts';
import type { Relay } from '../../../cdp/link.ts';
import type { CdpSession } from '../../../cdp/session.ts';
import { harmless } from '../../../log.ts';
import { holdActive } from '../../input/hold-active.ts';
import { makeWayForScreencast } from '../../input/keep-drawing.ts';

/**
 * What Chrome has not handed over when the tab closes is lost, and no event tells of new data, so it is polled.
 * Seen in Chrome 156; test: e2e/capture/pictures.test.ts, "keeps what was written when its tab closes".
 */
const READ_INTERVAL_MS = 250;
const MP4 = /^video\/mp4\s*(;\s*codecs\s*=\s*"?(\s*(av01[.\w]*|av1|opus)\s*,?)+"?\s*)?$/i;

const unopened = harmless('A stream that Chrome has not written to, or has dropped, needs no closing');

function refusal(error: unknown): never {
  if (!(error instanceof CdpError)) throw error;
  const why = /already active/.test(error.message)
    ? 'Chrome makes one recording of a tab at a time. Stop the other screencast first.'
    : `This Chrome cannot record the tab (${error.message}). A newer one may.`;
  throw new BidiError('unsupported operation', why);
}

/** A screencast on its way from Chrome to the relay's file. The video is fragmented, so a file that is cut off plays. */
export class Recording {
  readonly path: string;
  readonly #cdp: CdpSession;
  readonly #relay: Relay;
  readonly #stream: string;
  readonly #stopping = new AbortController();
  readonly #done: Promise<string | undefined>;
  #begun = false;

  static async start(
    tab: Tab,
    relay: Relay,
    {
      mimeType = 'video/mp4',
      video = {},
      audio = false,
      destinationFolder,
    }: BrowsingContext.StartScreencastParameters,
  ): Promise<Recording> {
    if (!MP4.test(mimeType))
      throw new BidiError(
        'unsupported operation',
        `Chrome records video/mp4 (AV1 and Opus), not ${JSON.stringify(mimeType)}`,
      );
    const { cdp } = tab.top.requireTarget();
    const wish = (value: number | undefined, most: number): number | undefined =>
      value ? Math.min(value, most) : undefined;
    using _active = holdActive(tab);
    // Chrome refuses a recording while any screencast runs.
    // Seen in Chrome 156; test: e2e/capture/pictures.test.ts, "of a background tab is completed".
    makeWayForScreencast(cdp);
    const { stream } = await cdp
      .send('Page.startScreenRecording', {
        audio,
        maxWidth: wish(video.width, 8192),
        maxHeight: wish(video.height, 8192),
        frameRate: wish(video.frameRate, 60),
      })
      .catch(refusal);
    try {
      const { path } = await relay.call('file.create', { extension: 'mp4', folder: destinationFolder });
      return new Recording(tab, cdp, relay, stream, path);
    } catch (error) {
      await Promise.all([
        cdp.send('Page.stopScreenRecording').catch(ignoreGone),
        cdp.send('IO.close', { handle: stream }).catch(unopened),
      ]);
      throw error;
    }
  }

  private constructor(tab: Tab, cdp: CdpSession, relay: Relay, stream: string, path: string) {
    this.path = path;
    this.#cdp = cdp;
    this.#relay = relay;
    this.#stream = stream;
    this.#done = this.#record(tab);
  }

  /** Resolves once the file is complete, with what cut it short if anything but the tab's closing did. */
  stop(): Promise<string | undefined> {
    this.#stopping.abort();
    return this.#done;
  }

  async #record(tab: Tab): Promise<string | undefined> {
    using _active = holdActive(tab);
    const { signal } = this.#stopping;
    let failure: unknown;
    const note = (error: unknown): void => {
      failure ??= error;
    };
    while (!signal.aborted && !failure) {
      // The stream cannot be read until Chrome has written to it.
      await this.#drain().catch(
        (error: unknown) => (this.#begun || !(error instanceof CdpError)) && note(error),
      );
      if (!failure)
        await sleep(READ_INTERVAL_MS, signal).catch((error: unknown) => signal.aborted || note(error));
    }
    await this.#cdp.send('Page.stopScreenRecording').catch(note);
    // This lets the screencast that keeps a background tab drawing start again.
    this.#cdp.sendWhenActive('Page.stopScreencast').catch(ignoreGone);
    if (!failure) await this.#drain().catch(note);
    await this.#relay.call('file.close', { path: this.path }).catch(note);
    await this.#cdp.send('IO.close', { handle: this.#stream }).catch(unopened);
    if (failure instanceof TargetGoneError) await tab.browser.upToDate();
    if (!failure || (failure instanceof TargetGoneError && tab.closed)) return undefined;
    return `The recording ended early: ${messageOf(failure)}`;
  }

  /** While Chrome records, `eof` means only that there is nothing more yet. */
  async #drain(): Promise<void> {
    for (;;) {
      const { data, base64Encoded, eof } = await this.#cdp.send('IO.read', { handle: this.#stream });
      this.#begun = true;
      if (data)
        await this.#relay.call('file.append', { path: this.path, base64: base64Encoded ? data : btoa(data) });
      if (eof) return;
    }
  }
}
