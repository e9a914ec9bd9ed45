import type { BidiEvent, Session } from '../sessions/session.ts';

/** A CDP command to the target of a context, by way of BiDi+, whose session for a context has the context's id. */
export async function sendCdp(
  bidi: Session,
  context: string,
  method: string,
  params: Record<string, unknown> = {},
): Promise<object> {
  return (await bidi.send('goog:cdp.sendCommand', { method, params, session: context })).result;
}

/** The name by which to subscribe to a CDP event, such as `Log.entryAdded`. */
export const cdpEventName = (method: string): string => `goog:cdp.${method}`;

export interface CdpEvent {
  event: string;
  params: unknown;
  /** The id of the context or worker. */
  session: string;
}

export function asCdpEvent({ method, params }: BidiEvent): CdpEvent | undefined {
  return method.startsWith('goog:cdp.') ? (params as unknown as CdpEvent) : undefined;
}

/** What a session sets up in each tab that it switches to. */
export interface TabFeature {
  /** The events that it needs of the tab. */
  readonly events: string[];
  /** Called once those are subscribed to. It is not waited for long, as the page may be showing a dialog. */
  start(tab: string): Promise<unknown>;
}
