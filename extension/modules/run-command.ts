/** What surrounds every handler: the command's signal, the watchdog, and the order of its events and its answer. */
import { BidiError, messageOf } from '../../shared/errors.ts';
import type { ExtensionMethod } from '../../shared/protocol/index.ts';
import { isRecord } from '../../shared/protocol/validate.ts';
import type { Browser } from '../browser/browser.ts';
import type { Frame } from '../browser/frames/frame.ts';
import { isGone } from '../cdp/errors.ts';
import { log } from '../log.ts';
import type { Caller, Handlers } from './module.ts';
import { eventsSent } from './script/outbox.ts';

const NAVIGATIONS = [
  'browsingContext.navigate',
  'browsingContext.reload',
  'browsingContext.traverseHistory',
] as const;

/**
 * The commands that wait for the page to do work of ours, and so fail if it gets stuck. Scripts, input and printing
 * may rightly keep a page busy, and have rules of their own.
 */
const SUPERVISED = new Set<ExtensionMethod>([
  ...NAVIGATIONS,
  'browsingContext.captureScreenshot',
  'browsingContext.locateNodes',
  'script.getRealms',
  'tabwire:page.getMarkdown',
  'tabwire:page.getRoleAndName',
]);

/** The commands, beside scripts, that make the page run its own code, and so may cause log entries and messages. */
const RUNS_PAGE_CODE = new Set<ExtensionMethod>([
  ...NAVIGATIONS,
  'input.performActions',
  'input.releaseActions',
  'input.setFiles',
]);

function frameOf(browser: Browser, params: object): Frame | undefined {
  const holder = 'target' in params && isRecord(params.target) ? params.target : params;
  return 'context' in holder ? browser.frames.get(String(holder.context)) : undefined;
}

export async function runCommand(
  browser: Browser,
  handlers: Handlers<ExtensionMethod>,
  method: ExtensionMethod,
  params: object,
  { session, route }: Caller,
): Promise<object> {
  const frame = frameOf(browser, params);
  const run = async (signal: AbortSignal): Promise<object> =>
    (await handlers[method](params as never, { session, route, signal })) ?? {};
  if (!frame) return run(session.signal);
  const { tab } = frame;
  const signal = session.signalFor(tab);
  if (RUNS_PAGE_CODE.has(method)) session.driven.add(tab);
  const result = await (SUPERVISED.has(method) ? tab.watchdog.supervise(frame, signal, run) : run(signal));
  if (RUNS_PAGE_CODE.has(method)) await eventsSent(tab);
  return result;
}

/** What a client is told of a failure. One that nobody has worded for it is a bug, and is logged. */
export function toClientError(error: unknown): BidiError {
  if (error instanceof BidiError) return error;
  if (isGone(error))
    return new BidiError('no such frame', `The tab or window has closed (${messageOf(error)})`);
  log.error('A command failed', error);
  return new BidiError('unknown error', messageOf(error));
}
