import type { Session } from '../sessions/session.ts';

/** A CDP command to the target of a context, by way of BiDi+. */
export async function sendCdp(
  bidi: Session,
  context: string,
  method: string,
  params: Record<string, unknown>,
): Promise<object> {
  const { session } = await bidi.send('goog:cdp.getSession', { context });
  return (await bidi.send('goog:cdp.sendCommand', { method, params, session })).result;
}
