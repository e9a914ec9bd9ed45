/** `script.evaluate` and `script.callFunction`, in a realm that has been found. Each is one CDP call. */

import type { Protocol } from 'devtools-protocol';
import { BidiError } from '../../../shared/errors.ts';
import type { Script } from '../../../shared/protocol/index.ts';
import { resolveNode } from '../../browser/frames/nodes.ts';
import { PageObject, releaseObject } from '../../browser/frames/page-call.ts';
import type { Realm } from '../../browser/frames/realm.ts';
import { harmless } from '../../log.ts';
import type { Session } from '../../session/session.ts';
import { type Channels, channelSource } from './channels.ts';
import { type Insertion, wrapCompletion } from './completion.ts';
import { Depth } from './depth.ts';
import { exceptionDetailsOf } from './exceptions.ts';
import type { Handles } from './handles.ts';
import { ensureInjected, INJECTED, recoverConstructors, wireArguments } from './injected.ts';
import { LocalSource } from './local-value.ts';
import { shallowValue } from './remote-value.ts';
import { readDeep, readWireValue, serializeObject } from './serialize.ts';
import { escapeSurrogates } from './surrogates.ts';

/** Where a script runs, and for whom. */
export interface Place {
  realm: Realm;
  session: Session;
  handles: Handles;
  channels: Channels;
}

/** The realm had gone before the script could start, so it is safe to try again in another. */
export class NotStartedError extends BidiError {
  constructor() {
    super('no such frame', 'The realm has gone');
  }
}

type Options = Script.EvaluateParameters | Script.CallFunctionParameters;
type Runnable =
  { expression: string } | { functionDeclaration: string; arguments: Protocol.Runtime.CallArgument[] };

const resultArguments = ({ serializationOptions, resultOwnership, awaitPromise }: Options): string =>
  `${wireArguments(serializationOptions, resultOwnership)},${awaitPromise}`;

function explain(error: unknown): never {
  const message = error instanceof BidiError ? error.message : '';
  if (/^(uniqueContextId not found|Cannot find context)/.test(message)) throw new NotStartedError();
  if (/context was destroyed|navigated or closed/.test(message)) {
    // Clients know this case by Chrome's words for it.
    const why =
      'Execution context was destroyed: the page navigated or closed before the script had finished';
    throw new BidiError('unknown error', why);
  }
  if (/during deep serialization/.test(message)) {
    throw new BidiError(
      'unknown error',
      'The result could not be serialized, because one of its getters threw',
    );
  }
  throw error;
}

/**
 * Chrome does not serialize what a script throws. The client is told of the exception even if we cannot either.
 * Seen in Chrome 156; test: e2e/script/evaluate.test.ts, "are given for what is thrown".
 */
async function serializeThrown(
  realm: Realm,
  thrown: Protocol.Runtime.RemoteObject,
): Promise<Script.RemoteValue> {
  const shallow = shallowValue(thrown);
  if (!thrown.objectId) return shallow;
  const whole = serializeObject(new PageObject(realm, thrown.objectId));
  return (await whole.catch(harmless('Only the type of a thrown value is reported'))) ?? shallow;
}

/** `insertion` is there if the script passes its value through the injected script. */
async function run(
  { realm, handles, session }: Place,
  params: Options,
  script: Runnable,
  insertion: Insertion | undefined,
): Promise<Script.EvaluateResult> {
  const owned = params.resultOwnership === 'root';
  const depth = new Depth(params.serializationOptions);
  const signal = session.signalFor(realm.target.tab);
  const common = {
    uniqueContextId: realm.id,
    awaitPromise: params.awaitPromise,
    userGesture: params.userActivation,
    serializationOptions: depth.cdp(!!insertion && !owned),
  };
  const { result, exceptionDetails: thrown } = await ('expression' in script
    ? realm.send('Runtime.evaluate', { ...script, ...common }, signal)
    : realm.send('Runtime.callFunctionOn', { ...script, ...common }, signal)
  ).catch(explain);
  releaseObject(realm, thrown?.exception?.objectId);
  let value: Script.RemoteValue | undefined;
  try {
    if (thrown) value = await serializeThrown(realm, result);
    else
      value = await (insertion ? readWireValue(realm, result, depth, owned) : readDeep(realm, result, depth));
  } finally {
    if (owned && value) handles.own(realm, result.objectId, value);
    else releaseObject(realm, result.objectId);
  }
  if (!thrown) return { type: 'success', realm: realm.id, result: value };
  return {
    type: 'exception',
    realm: realm.id,
    exceptionDetails: exceptionDetailsOf(thrown, value, insertion),
  };
}

export function evaluate(place: Place, params: Script.EvaluateParameters): Promise<Script.EvaluateResult> {
  const expression = escapeSurrogates(params.expression);
  const wrapped = wrapCompletion(expression, `${INJECTED}.result((`, `),${resultArguments(params)})`);
  if (wrapped) ensureInjected(place.realm);
  return run(place, params, { expression: wrapped?.source ?? expression }, wrapped?.insertion);
}

/** The object ids of remote references. The nodes are added to `held`, also when one of them is unknown. */
async function resolveAll(
  { realm, handles }: Place,
  references: Script.RemoteReference[],
  held: DisposableStack,
): Promise<string[]> {
  const outcomes = await Promise.allSettled(
    references.map(async ({ sharedId, handle = '' }) =>
      sharedId === undefined
        ? handles.objectId(realm, handle)
        : held.use(await resolveNode(realm, sharedId, { anyDocument: true })).objectId,
    ),
  );
  return outcomes.map((outcome) => {
    if (outcome.status === 'rejected') throw outcome.reason;
    return outcome.value;
  });
}

export async function callFunction(
  place: Place,
  params: Script.CallFunctionParameters,
): Promise<Script.EvaluateResult> {
  const { realm, session, handles, channels } = place;
  ensureInjected(realm);
  const local = new LocalSource((properties) => {
    channels.connect(realm);
    return channelSource(INJECTED, session, properties);
  });
  const args = local.list(params.arguments ?? []);
  const self = local.write(params.this ?? { type: 'null' });
  const { references } = local;

  // Without a wait, commands that are in flight together run in the order in which they came.
  using held = new DisposableStack();
  const recovery = local.constructs && recoverConstructors(realm);
  if (recovery) await recovery;
  const objectIds = references.some((reference) => !handles.covers(realm, reference))
    ? await resolveAll(place, references, held)
    : references.map(({ handle = '' }) => handles.objectId(realm, handle));

  const before = `${INJECTED}.caller((`;
  const call = `(f,r)=>${INJECTED}.bound(f,${self})(${args})`;
  const script = {
    functionDeclaration: `${before}${escapeSurrogates(params.functionDeclaration)}\n),${call},${resultArguments(params)})`,
    arguments: objectIds.map((objectId) => ({ objectId })),
  };
  // Chrome puts a parenthesis of its own in front.
  return await run(place, params, script, { line: 0, column: 0, length: before.length + 1 });
}
