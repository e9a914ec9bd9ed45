import type { Params } from '../params.ts';
import type { ClientSession } from '../sessions/client-session.ts';

export type Answer = object | Promise<object>;

/** Commands that the endpoint answers itself, by method. */
export type Commands = Record<string, (params: Params, from: ClientSession) => Answer>;
