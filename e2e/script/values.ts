/** Short ways to write remote and local values. */
export const string = (value) => ({ type: 'string', value });
export const number = (value) => ({ type: 'number', value });
export const array = (...value) => ({ type: 'array', value });
export const object = (entries) => ({ type: 'object', value: Object.entries(entries) });
export const channel = (name, more = {}) => ({ type: 'channel', value: { channel: name, ...more } });

/** `script.callFunction` in the session's tab. */
export function call(session, functionDeclaration, args = [], params = {}) {
  return session.send('script.callFunction', {
    functionDeclaration: String(functionDeclaration),
    arguments: args,
    target: { context: session.context },
    awaitPromise: true,
    ...params,
  });
}

/** `script.evaluate` in the session's tab, with its whole outcome. */
export function run(session, expression, params = {}) {
  return session.send('script.evaluate', {
    expression,
    target: { context: session.context },
    awaitPromise: true,
    ...params,
  });
}

/** A script that ruins every built-in that a serializer might lean on. */
export const VANDAL = `{
  const { getOwnPropertyNames, defineProperty } = Object;
  const fail = function () { throw 'tampered' };
  const owners = [Object, Array, JSON, Reflect, Math, Object.prototype, Array.prototype, String.prototype,
    Function.prototype, Promise.prototype, Date.prototype, RegExp.prototype];
  const keys = owners.flatMap((owner) => getOwnPropertyNames(owner).map((key) => [owner, key, Object.getOwnPropertyDescriptor(owner, key)]));
  for (const [owner, key, { value }] of keys) if (typeof value === 'function' && key !== 'constructor') owner[key] = fail;
  Array.prototype[Symbol.iterator] = Object.prototype.toJSON = fail;
  Map = Set = Date = Promise = Symbol = Error = BigInt = RegExp = JSON = eval = fail;
}`;
