import { execFile } from 'node:child_process';
import { on, once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { join, sep } from 'node:path';
import { onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { connect } from '../../shared/client/index.ts';
import { removeFolder, temporaryFolder } from '../harness/processes.ts';
import { CLI } from '../harness/relay.ts';

/** Stops a relay, a Chrome or a server when the test ends. Concurrent tests pass their own hook. */
export async function owned(starting, hook = onTestFinished) {
  const thing = await starting;
  hook(() => thing.stop());
  return thing;
}

export function scratchFolder(name, hook = onTestFinished) {
  const folder = temporaryFolder(name);
  hook(() => removeFolder(folder));
  return folder;
}

/** An environment in which no browser's real data folder, and no real settings, can be found. */
export const isolated = (home) => ({
  TABWIRE_HOME: home,
  HOME: home,
  USERPROFILE: home,
  LOCALAPPDATA: home,
  XDG_CONFIG_HOME: home,
  XDG_CACHE_HOME: home,
  CHROME_CONFIG_HOME: home,
  PORT: '',
  APPDATA: home,
  TABWIRE_URL: '',
  TABWIRE_WELCOME: '0',
});

export function runProgram(program, args, { env = {}, input = '', ...options } = {}) {
  return new Promise((resolve) => {
    const child = execFile(
      program,
      args,
      { env: { ...process.env, ...env }, ...options },
      (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
    child.stdin.on('error', () => {}).end(input);
  });
}

export const tabwire = (home, args, env = {}, input = '') =>
  runProgram(process.execPath, [CLI, ...args], { env: { ...isolated(home), ...env }, input });

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** For a relay that has to be started on a port that is known beforehand. */
export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A profile as "Load unpacked" leaves it: without Developer mode, Chrome turns off an extension that reloads. */
export function developerProfile(hook = onTestFinished) {
  const profile = scratchFolder('profile', hook);
  mkdirSync(join(profile, 'Default'));
  writeFileSync(join(profile, 'Default/Preferences'), '{"extensions":{"ui":{"developer_mode":true}}}');
  return profile;
}

/** Every file and folder below `folder`, in order. */
export const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => name.replaceAll(sep, '/'))
    .sort();

/** Unlike `fetch`, this can set any header. */
export async function http(method, url, body = undefined, headers = {}) {
  const text = typeof body === 'object' ? JSON.stringify(body) : body;
  const [response] = await once(request(url, { method, headers, agent: false }).end(text), 'response');
  const answer = Buffer.concat(await response.toArray()).toString();
  return { status: response.statusCode, value: answer ? JSON.parse(answer).value : undefined };
}

export const statusOf = async (relay) => (await http('GET', `${relay.httpUrl}/status`)).value;

/** A WebSocket with no client around it. */
export async function rawSocket(url, options = {}) {
  const socket = new WebSocket(url, options);
  const messages = on(socket, 'message');
  const closed = new Promise((resolve) =>
    socket.on('close', (code, reason) => resolve({ code, reason: String(reason) })),
  );
  await once(socket, 'open');
  const next = async () => JSON.parse((await messages.next()).value[0]);
  return {
    socket,
    closed,
    next,
    ask(message) {
      socket.send(
        typeof message === 'string' || Buffer.isBuffer(message) ? message : JSON.stringify(message),
      );
      return next();
    },
  };
}

/** A client with a session, and with the first tab as its `context`. */
export async function openSession(relay, alwaysMatch = {}) {
  const client = await connect({ url: relay.url, capabilities: null });
  try {
    const { capabilities } = await client.send('session.new', { capabilities: { alwaysMatch } });
    const [{ context }] = (await client.send('browsingContext.getTree', {})).contexts;
    const evaluate = async (expression, where = context) =>
      (await client.send('script.evaluate', { expression, target: { context: where }, awaitPromise: true }))
        .result?.value;
    const navigate = (url, where = context) =>
      client.send('browsingContext.navigate', { context: where, url, wait: 'complete' });
    const newTab = async (userContext) =>
      (await client.send('browsingContext.create', { type: 'tab', userContext })).context;
    return Object.assign(client, { capabilities, context, evaluate, navigate, newTab });
  } catch (error) {
    await client.close();
    throw error;
  }
}

/** Starts a command that never finishes, and resolves with `{outcome}` once the browser is running it. */
export async function hang(session) {
  const outcome = session.evaluate('new Promise(() => {})').catch((error) => error);
  await session.evaluate('1');
  return { outcome };
}
