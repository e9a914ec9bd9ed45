/** Clearing the cookies or storage of a whole profile signs its user out everywhere. Test tools do that in passing. */
import { BidiError } from '../../shared/errors.ts';
import { log } from '../log.ts';

function clearsEverySite(method: string, params: Record<string, unknown>): boolean {
  if (method === 'Storage.clearCookies' || method === 'Network.clearBrowserCookies') return true;
  // What is not one site's origin, such as "*", is not known to spare the others.
  const origin = URL.parse(String(params.origin));
  return method === 'Storage.clearDataForOrigin' && !(origin && /^https?:$/.test(origin.protocol));
}

/** For a command of the CDP endpoint that acts on the profile of a person, who has not allowed this. */
export function checkSparesProfile({
  method,
  params,
}: {
  method: string;
  params: Record<string, unknown>;
}): void {
  if (!method.includes('.clear') || !clearsEverySite(method, params)) return;
  log.warn(`Refused ${method} for the whole profile`);
  throw new BidiError(
    'unsupported operation',
    `${method} would sign the user out of every site. To allow it, run "tabwire serve --allow-clearing-profile".`,
  );
}
