/** WebDriver's "process capabilities": validating and merging here, matching in `matching.ts`. */

import { BidiError } from '../../shared/errors.ts';
import type { Session } from '../../shared/protocol/index.ts';
import { currentPromptHandler, currentProxy } from '../../shared/protocol/legacy-capabilities.ts';
import type { Schema } from '../../shared/protocol/schema.ts';
import { isRecord, validate } from '../../shared/protocol/validate.ts';
import { checkProxy } from './proxy.ts';

const PROMPT_TYPES = ['alert', 'beforeUnload', 'confirm', 'default', 'file', 'prompt'] as const;
const PROMPT_BEHAVIORS = ['accept', 'accept and notify', 'dismiss', 'dismiss and notify', 'ignore'] as const;

export type PromptBehavior = (typeof PROMPT_BEHAVIORS)[number];
export type UnhandledPromptBehavior =
  PromptBehavior | { [Type in (typeof PROMPT_TYPES)[number]]?: PromptBehavior };

export interface Timeouts {
  implicit: number | null;
  pageLoad: number | null;
  script: number | null;
}

export interface ChromeOptions {
  args?: string[];
  binary?: string;
  prefs?: Record<string, unknown>;
  excludeSwitches?: string[];
  /** Archives, in base64. */
  extensions?: string[];
}

/** One way in which a client would be served: `alwaysMatch` merged with an entry of `firstMatch`. */
export interface Requested {
  acceptInsecureCerts?: boolean;
  browserName?: string;
  browserVersion?: string;
  platformName?: string;
  pageLoadStrategy?: 'none' | 'eager' | 'normal';
  proxy?: Session.ProxyConfiguration;
  setWindowRect?: boolean;
  strictFileInteractability?: boolean;
  timeouts?: Partial<Timeouts>;
  unhandledPromptBehavior?: UnhandledPromptBehavior;
  userAgent?: string;
  webSocketUrl?: boolean;
  'goog:chromeOptions'?: ChromeOptions;
  'ms:edgeOptions'?: ChromeOptions;
  'tabwire:options'?: { keepTabsActive?: boolean; profile?: string; clientName?: string };
}

const text: Schema = { kind: 'text' };
const bool: Schema = { kind: 'bool' };
const texts: Schema = { kind: 'list', item: text };
const oneOf = (words: readonly string[]): Schema => ({
  kind: 'choice',
  options: words.map((value) => ({ kind: 'literal', value })),
});
const timeout: Schema = { kind: 'choice', options: ['js-uint', { kind: 'literal', value: null }] };
const behavior = oneOf(PROMPT_BEHAVIORS);

const invalid = (message: string): BidiError => new BidiError('invalid argument', message);

type Reader = (value: unknown, name: string) => unknown;

const fitting =
  (schema: Schema): Reader =>
  (value, name) =>
    validate(schema, value, name);

/** Here a field that is not known is a mistake, since ignoring it would do other than the client asked. */
const onlyFields =
  (optional: Record<string, Schema>): Reader =>
  (value, name) => {
    const stray = isRecord(value)
      ? Object.keys(value).find((key) => !Object.hasOwn(optional, key))
      : undefined;
    if (stray === undefined) return validate({ kind: 'map', optional }, value, name);
    throw invalid(`${name}: ${JSON.stringify(stray)} is not one of ${Object.keys(optional).join(', ')}`);
  };

const promptsByType = onlyFields(Object.fromEntries(PROMPT_TYPES.map((type) => [type, behavior])));

const launchOptions = fitting({
  kind: 'map',
  optional: {
    args: texts,
    binary: text,
    prefs: { kind: 'map', rest: { kind: 'any' } },
    excludeSwitches: texts,
    extensions: texts,
  },
});

const READERS: Record<keyof Requested, Reader> = {
  acceptInsecureCerts: fitting(bool),
  browserName: fitting(text),
  browserVersion: fitting(text),
  platformName: fitting(text),
  pageLoadStrategy: fitting(oneOf(['none', 'eager', 'normal'])),
  proxy: (value, name) => checkProxy(validate('session.ProxyConfiguration', currentProxy(value), name), name),
  setWindowRect: fitting(bool),
  strictFileInteractability: fitting(bool),
  timeouts: fitting({ kind: 'map', optional: { implicit: timeout, pageLoad: timeout, script: timeout } }),
  unhandledPromptBehavior: (value, name) =>
    isRecord(value) ? promptsByType(value, name) : validate(behavior, value, name),
  userAgent: fitting(text),
  webSocketUrl: fitting(bool),
  'goog:chromeOptions': launchOptions,
  'ms:edgeOptions': launchOptions,
  'tabwire:options': onlyFields({ keepTabsActive: bool, profile: text, clientName: text }),
};

function readSet(capabilities: unknown, path: string): Requested {
  if (!isRecord(capabilities)) throw invalid(`${path}: expected an object`);
  const given = Object.entries(capabilities).filter(([, value]) => value !== null);
  return Object.fromEntries(
    given.map(([name, value]) => {
      if (Object.hasOwn(READERS, name))
        return [name, READERS[name as keyof Requested](value, `${path}.${name}`)];
      if (name.includes(':')) return [name, value];
      throw invalid(
        `${path}: ${JSON.stringify(name)} is no capability. A vendor's own has a colon in its name.`,
      );
    }),
  );
}

/** The merged sets, in the client's order of preference. Throws `invalid argument`. */
export function readCapabilities(request: unknown): Requested[] {
  if (!isRecord(request)) throw invalid('capabilities: expected an object');
  try {
    // Some of them are sent back, which must not fail once the session exists.
    JSON.stringify([[[[request]]]]);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw invalid('capabilities: nested too deeply');
  }
  const { alwaysMatch = {}, firstMatch = [{}] } = request;
  const required = readSet(alwaysMatch, 'capabilities.alwaysMatch');
  if (!Array.isArray(firstMatch) || !firstMatch.length) {
    throw invalid('capabilities.firstMatch: expected a non-empty array');
  }
  return firstMatch.map((entry, index) => {
    const path = `capabilities.firstMatch[${index}]`;
    const choice = readSet(entry, path);
    const twice = Object.keys(choice).find((name) => Object.hasOwn(required, name));
    if (twice) throw invalid(`${path}: ${JSON.stringify(twice)} is also in alwaysMatch`);
    return { ...required, ...choice };
  });
}

/** The capability as BiDi has it: by prompt type, and without "and notify". */
export function toPromptHandler(given: UnhandledPromptBehavior = {}): Session.UserPromptHandler {
  return currentPromptHandler(given) as Session.UserPromptHandler;
}
