/** The files in `TABWIRE_HOME` that say where the relay is. Node only. */

import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import envPaths from 'env-paths';
import { messageOf } from '../errors.ts';
import { isRecord } from '../protocol/validate.ts';
import { checkPort, DEFAULT_PORT, parsePort } from './ports.ts';

export const FORMAT_VERSION = 1;

export interface HomeFiles {
  'settings.json': { port?: number };
  'secrets.json': { token: string; pairing: string };
  /** Written by the relay that started last, and removed when it stops. */
  'relay.json': {
    pid: number;
    port: number;
    auth: boolean;
    launch: boolean;
    maxSessions?: number;
    linkPort?: number;
    autostarted?: boolean;
  };
  /** There while autostart is on: what was chosen, what Chrome runs, and what was written outside the home. */
  'autostart.json': {
    link: boolean;
    userDataDirs: string[];
    nodes: string[];
    cli: string;
    manifests: string[];
    madeFolders: string[];
  };
}

const isPort = (value: unknown): boolean =>
  Number.isInteger(value) && Number(value) > 0 && Number(value) < 65536;
const isSecret = (value: unknown): boolean => typeof value === 'string' && /^[\w-]{16,}$/.test(value);
const isTexts = (value: unknown): boolean =>
  Array.isArray(value) && value.every((item) => typeof item === 'string');

/** What is wrong with a file's fields, if anything. */
const CHECKS: Record<keyof HomeFiles, (fields: Record<string, unknown>) => string | false> = {
  'settings.json': ({ port }) => port !== undefined && !isPort(port) && '"port" is not from 1 to 65535',
  'secrets.json': ({ token, pairing }) =>
    !(isSecret(token) && isSecret(pairing)) &&
    '"token" and "pairing" each take 16 or more letters, digits, "-" or "_"',
  'relay.json': ({ pid, port }) => !(Number.isInteger(pid) && isPort(port)) && 'it lacks "pid" or "port"',
  'autostart.json': ({ link, cli, userDataDirs, nodes, manifests, madeFolders }) =>
    !(typeof link === 'boolean' && [[cli], userDataDirs, nodes, manifests, madeFolders].every(isTexts)) &&
    'it is not as "tabwire autostart on" writes it',
};

/** The Chromium snap may not read the usual home, which is in a dot folder. */
export const snapHome = (): string => join(homedir(), 'snap', 'chromium', 'common', 'tabwire');

function defaultHome(): string {
  const usual = envPaths('tabwire', { suffix: '' }).config;
  return !existsSync(usual) && existsSync(snapHome()) ? snapHome() : usual;
}

export function homePath(...names: string[]): string {
  return join(resolve(process.env.TABWIRE_HOME || defaultHome()), ...names);
}

/** Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. Throws for any other. */
export function decodeText(bytes: Uint8Array): string {
  const mark = ((bytes[0] ?? 0) << 8) | (bytes[1] ?? 0);
  const encoding = mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8';
  return new TextDecoder(encoding, { fatal: true }).decode(bytes);
}

class UnusableFileError extends Error {}

/** For `catch`, where a damaged file is as good as none. */
export function unlessUnusable(error: unknown): undefined {
  if (!(error instanceof UnusableFileError)) throw error;
}

/** Undefined when there is no such file. */
export async function readHomeFile<Name extends keyof HomeFiles>(
  name: Name,
): Promise<HomeFiles[Name] | undefined> {
  const path = homePath(name);
  const mend =
    name === 'autostart.json'
      ? 'Run "tabwire autostart on" or "off"'
      : 'Correct it, or delete it and run "tabwire setup"';
  const unusable = (why: string): UnusableFileError =>
    new UnusableFileError(`Cannot use ${path}: ${why}. ${mend}.`);
  let fields: unknown;
  try {
    fields = JSON.parse(decodeText(await readFile(path)));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    // The parser's own message quotes the text, which may be a secret.
    throw unusable(error instanceof SyntaxError ? 'it is not JSON' : messageOf(error));
  }
  if (!isRecord(fields)) throw unusable('it is not a JSON object');
  if (Number(fields.version) > FORMAT_VERSION) {
    throw new UnusableFileError(`${path} was written by a newer Tabwire. Update this one.`);
  }
  const fault = fields.version === FORMAT_VERSION ? CHECKS[name](fields) : '"version" is not the number 1';
  if (fault) throw unusable(fault);
  return fields as HomeFiles[Name];
}

export function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

export async function runningRelay(): Promise<HomeFiles['relay.json'] | undefined> {
  const relay = await readHomeFile('relay.json').catch(unlessUnusable);
  return relay && isAlive(relay.pid) ? relay : undefined;
}

/** The port of a relay that is started without `--port`. */
export async function configuredPort(): Promise<number> {
  if (process.env.PORT) return parsePort(process.env.PORT, 'PORT');
  return checkPort((await readHomeFile('settings.json'))?.port ?? DEFAULT_PORT, '"port" in settings.json');
}

/** A relay's address for each protocol. Each holds the token. */
export interface Addresses {
  /** WebDriver BiDi, over WebSocket. */
  bidi: string;
  /** Classic WebDriver. */
  http: string;
  /** The Chrome DevTools Protocol, over WebSocket. */
  cdp: string;
}

export function formatAddresses(port: number, token: string | undefined): Addresses {
  const base = `127.0.0.1:${port}${token ? `/${token}` : ''}`;
  return { bidi: `ws://${base}/session`, http: `http://${base}`, cdp: `ws://${base}/cdp` };
}

/** Those of the running relay, or else those that `tabwire serve` will have. */
export async function localAddresses(): Promise<Addresses> {
  const relay = await runningRelay();
  if (relay && !relay.auth) return formatAddresses(relay.port, undefined);
  const secrets = await readHomeFile('secrets.json');
  if (!secrets) throw new Error(`Tabwire is not set up in ${homePath()}. Run "tabwire serve".`);
  return formatAddresses(relay?.port ?? (await configuredPort()), secrets.token);
}
