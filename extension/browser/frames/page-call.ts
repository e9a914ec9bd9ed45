import type { Protocol } from 'devtools-protocol';
import { BidiError } from '../../../shared/errors.ts';
import { ignoreGone } from '../../cdp/errors.ts';
import type { Realm } from './realm.ts';

/** An object in a realm. Hold it with `using`, so that the page can free it. */
export class PageObject<T = unknown> implements Disposable {
  declare readonly type: T;
  readonly realm: Realm;
  readonly objectId: string;

  constructor(realm: Realm, objectId: string) {
    this.realm = realm;
    this.objectId = objectId;
  }

  [Symbol.dispose](): void {
    releaseObject(this.realm, this.objectId);
  }
}

/** Lets the page free an object that Chrome has given an id. A primitive has none. */
export function releaseObject(realm: Realm, objectId: string | undefined): void {
  if (objectId !== undefined) realm.target.cdp.send('Runtime.releaseObject', { objectId }).catch(ignoreGone);
}

/** Releases the objects that came with the answer to a script. */
export function releaseAnswer(realm: Realm, answer: Protocol.Runtime.EvaluateResponse): void {
  releaseObject(realm, answer.result.objectId);
  releaseObject(realm, answer.exceptionDetails?.exception?.objectId);
}

type Sent<Args> = { [I in keyof Args]: Args[I] | PageObject<Args[I]> };

/** A function from `extension/page/` that uses nothing outside itself, or the text of one. */
export type PageFunction<Args extends unknown[], Result> = ((...args: Args) => Result) | string;

async function call(
  realm: Realm,
  fn: PageFunction<never, unknown>,
  args: unknown[],
  returnByValue: boolean,
): Promise<Protocol.Runtime.RemoteObject> {
  const { result, exceptionDetails } = await realm.send('Runtime.callFunctionOn', {
    functionDeclaration: String(fn),
    uniqueContextId: realm.id,
    arguments: args.map((arg) => (arg instanceof PageObject ? { objectId: arg.objectId } : { value: arg })),
    awaitPromise: true,
    returnByValue,
  });
  if (!exceptionDetails) return result;
  releaseAnswer(realm, { result, exceptionDetails });
  throw new BidiError('unknown error', exceptionDetails.exception?.description ?? exceptionDetails.text);
}

/** Calls a function in a realm, and awaits it. Arguments are JSON or `PageObject`s; the result is JSON. */
export async function callInPage<Args extends unknown[], Result>(
  realm: Realm,
  fn: PageFunction<Args, Result>,
  ...args: Sent<Args>
): Promise<Awaited<Result>> {
  return (await call(realm, fn, args, true)).value;
}

/** Like `callInPage`, for a result that stays in the page. A primitive gives `undefined`. */
export async function objectFromPage<Args extends unknown[], Result>(
  realm: Realm,
  fn: PageFunction<Args, Result>,
  ...args: Sent<Args>
): Promise<PageObject<NonNullable<Awaited<Result>>> | undefined> {
  const { objectId } = await call(realm, fn, args, false);
  return objectId === undefined ? undefined : new PageObject(realm, objectId);
}
