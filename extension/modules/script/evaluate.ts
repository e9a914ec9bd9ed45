import type { Protocol } from 'devtools-protocol';
import { BidiError } from '../../../shared/errors.ts';
import type { Script } from '../../../shared/protocol/index.ts';
import type { Browser } from '../../browser/browser.ts';
import { realmOf } from '../../browser/frame-realms.ts';
import { resolveNode } from '../../browser/nodes.ts';
import { PageObject } from '../../browser/page-call.ts';
import { MAIN_WORLD, type Realm } from '../../browser/realm.ts';
import type { Session } from '../../session/session.ts';
import { deepOptions, fromDeep, serializeObject } from './serialize.ts';

export async function realmOfTarget(
  browser: Browser,
  session: Session,
  target: Script.Target,
): Promise<Realm> {
  if ('context' in target) {
    return realmOf(
      await session.frame(target.context),
      target.sandbox ? `sandbox:${target.sandbox}` : MAIN_WORLD,
    );
  }
  const realm = browser.realms.get(target.realm);
  if (!realm) throw new BidiError('no such frame', `No realm has the id ${JSON.stringify(target.realm)}`);
  return realm;
}

type Options = Script.EvaluateParameters | Script.CallFunctionParameters;

const common = (realm: Realm, params: Options) => ({
  uniqueContextId: realm.id,
  awaitPromise: params.awaitPromise,
  userGesture: params.userActivation,
  serializationOptions: deepOptions(params.serializationOptions),
});

async function outcome(
  realm: Realm,
  { resultOwnership }: Options,
  { result, exceptionDetails }: Protocol.Runtime.EvaluateResponse,
): Promise<Script.EvaluateResult> {
  const { objectId, deepSerializedValue } = result;
  const value = deepSerializedValue
    ? fromDeep(realm, deepSerializedValue)
    : objectId
      ? await serializeObject(new PageObject(realm, objectId))
      : ({ type: result.type, value: result.value } as Script.RemoteValue);
  if (objectId && resultOwnership === 'root') Object.assign(value, { handle: objectId });
  else if (objectId) new PageObject(realm, objectId)[Symbol.dispose]();
  if (!exceptionDetails) return { type: 'success', realm: realm.id, result: value };
  const { lineNumber, columnNumber, stackTrace, text } = exceptionDetails;
  return {
    type: 'exception',
    realm: realm.id,
    exceptionDetails: {
      lineNumber,
      columnNumber,
      exception: value,
      stackTrace: { callFrames: stackTrace?.callFrames ?? [] },
      text: result.description ?? String(result.value ?? text),
    },
  };
}

export async function evaluate(
  realm: Realm,
  params: Script.EvaluateParameters,
): Promise<Script.EvaluateResult> {
  const { expression } = params;
  return outcome(
    realm,
    params,
    await realm.target.cdp.send('Runtime.evaluate', { expression, ...common(realm, params) }),
  );
}

export async function callFunction(
  realm: Realm,
  params: Script.CallFunctionParameters,
): Promise<Script.EvaluateResult> {
  using nodes = new DisposableStack();
  const references: (string | Promise<string>)[] = [];
  const text = JSON.stringify;
  const pairs = (list: Script.MappingLocalValue): string =>
    `[${list.map(([key, item]) => `[${typeof key === 'string' ? text(key) : source(key)},${source(item)}]`)}]`;
  const source = (local: Script.LocalValue): string => {
    if ('sharedId' in local || 'handle' in local) {
      const { sharedId, handle = '' } = local;
      const id =
        sharedId === undefined
          ? handle
          : resolveNode(realm, sharedId).then((node) => nodes.use(node).objectId);
      return `arguments[${references.push(id) - 1}]`;
    }
    switch (local.type) {
      case 'undefined':
      case 'null':
        return local.type;
      case 'string':
      case 'boolean':
        return text(local.value);
      case 'number':
        return String(local.value);
      case 'bigint':
        return `BigInt(${text(local.value)})`;
      case 'date':
        return `new Date(${text(local.value)})`;
      case 'regexp':
        return `new RegExp(${text(local.value.pattern)},${text(local.value.flags)})`;
      case 'array':
        return `[${local.value.map(source)}]`;
      case 'set':
        return `new Set([${local.value.map(source)}])`;
      case 'map':
        return `new Map(${pairs(local.value)})`;
      case 'object':
        return `Object.fromEntries(${pairs(local.value)})`;
      case 'channel':
        throw new BidiError('unsupported operation', 'Channels are not built yet');
    }
  };
  const args = [params.this ?? { type: 'null' }, ...(params.arguments ?? [])].map(source);
  const answer = await realm.target.cdp.send('Runtime.callFunctionOn', {
    functionDeclaration: `function(){return(${params.functionDeclaration}\n).call(${args})}`,
    arguments: (await Promise.all(references)).map((objectId) => ({ objectId })),
    ...common(realm, params),
  });
  return outcome(realm, params, answer);
}
