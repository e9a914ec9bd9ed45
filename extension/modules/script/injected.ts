/** The worker's side of the injected script in `extension/page/script/`. */

import { MAX_MESSAGE_BYTES } from '../../../shared/limits.ts';
import type { Script } from '../../../shared/protocol/index.ts';
import { realmOf } from '../../browser/frames/frame-realms.ts';
import { callInPage, releaseAnswer } from '../../browser/frames/page-call.ts';
import { type Realm, UTILITY_WORLD } from '../../browser/frames/realm.ts';
import { ignoreGone } from '../../cdp/errors.ts';
import { harmless } from '../../log.ts';
import { makeClasses } from '../../page/script/classes.ts';
import { makeInjectedScript } from '../../page/script/injected.ts';
import { findNatives, genuine } from '../../page/script/natives.ts';
import { makePacker } from '../../page/script/packer.ts';
import { sendSamples } from '../../page/script/samples.ts';
import { encodeSurrogates } from '../../page/script/surrogates.ts';
import { makeTypeNames } from '../../page/script/type-names.ts';
import { MAX_OBJECT_DEPTH } from './depth.ts';

/** An identifier that no page can guess. */
export function secretName(): string {
  return `$${crypto.randomUUID().slice(-12)}`;
}

/** The variable that holds the injected script. One name serves every session, so a realm never gets two. */
export const INJECTED = secretName();

/** What stack frames of the injected script have for a URL. */
export const INJECTED_URL = 'tabwire';

const MAX_HELD_MESSAGES = 20_000;

/** An expression that makes an injected script. */
export const INJECTED_SOURCE = `(() => { 'use strict'; return (${makeInjectedScript})({
  genuine: ${genuine}, findNatives: ${findNatives}, makePacker: ${makePacker},
  makeClasses: ${makeClasses}, makeTypeNames: ${makeTypeNames}, encodeSurrogates: ${encodeSurrogates},
  maxNesting: ${MAX_OBJECT_DEPTH}, maxLength: ${MAX_MESSAGE_BYTES}, maxHeld: ${MAX_HELD_MESSAGES} }) })()`;

/** Runs a script of our own for its effect. Commands that are sent later run after it. */
export function runQuietly(realm: Realm, expression: string): void {
  realm
    .send('Runtime.evaluate', { expression, uniqueContextId: realm.id, silent: true })
    .then((answer) => releaseAnswer(realm, answer), ignoreGone);
}

const injectedRealms = new WeakSet<Realm>();

/** After this, scripts that are sent to the realm may use `INJECTED`. */
export function ensureInjected(realm: Realm): void {
  if (injectedRealms.has(realm)) return;
  injectedRealms.add(realm);
  // In a realm that has it from an earlier attachment, this is a redeclaration, and does nothing.
  runQuietly(realm, `let ${INJECTED} = ${INJECTED_SOURCE}\n//# sourceURL=${INJECTED_URL}`);
}

/** The injected script's `depth` and `owned` arguments. */
export function wireArguments(
  options: Script.SerializationOptions | undefined,
  ownership: Script.ResultOwnership | undefined,
): string {
  return `${options?.maxObjectDepth ?? -1},${ownership === 'root'}`;
}

const recoveries = new WeakMap<Realm, Promise<void> | 'done'>();

async function recover(realm: Realm): Promise<void> {
  const event = secretName();
  if (realm.frame && (await callInPage(realm, `event => ${INJECTED}.awaitSamples(event)`, event))) {
    await callInPage(await realmOf(realm.frame, UTILITY_WORLD), sendSamples, event);
  }
}

/** Recovers the real `Map`, `Set` and `Date` of a page that has replaced them. Only the first call has to wait. */
export function recoverConstructors(realm: Realm): Promise<void> | undefined {
  const state = recoveries.get(realm);
  if (state) return state === 'done' ? undefined : state;
  const recovery = recover(realm)
    .catch(harmless("The page's own constructors are used instead of the real ones"))
    .then(() => void recoveries.set(realm, 'done'));
  recoveries.set(realm, recovery);
  return recovery;
}
