/** The envelope of a command, and of its answer. */
import { BidiError, toBidiError } from '../errors.ts';
import { commandSchemas } from './generated/schemas.ts';
import type { Method, Params } from './index.ts';
import { CHANNEL_FIELDS, currentMethod, currentParams, resultAsSpelled } from './legacy.ts';
import { isRecord, validate } from './validate.ts';

/** A BiDi+ channel, as the field that is echoed on answers and events. Empty for the default channel. */
export type Channel = Partial<Record<(typeof CHANNEL_FIELDS)[number], string>>;

/** What an answer must repeat of its command. */
export interface ReplyTo {
  id: number | null;
  channel: Channel;
}

/** A command whose parameters are not checked yet, or why a message is not one. */
export type Envelope = ReplyTo & ({ method: string; params: unknown } | { error: BidiError });

export type Command = { [M in Method]: { method: M; params: Params<M> } }[Method];

function readChannel(message: Record<string, unknown>): Channel {
  for (const field of CHANNEL_FIELDS) {
    const name = message[field];
    if (typeof name === 'string' && name) return { [field]: name };
  }
  return {};
}

export function readEnvelope(text: string): Envelope {
  const refuse = (why: string, to: ReplyTo = { id: null, channel: {} }): Envelope => ({
    ...to,
    error: new BidiError('invalid argument', why),
  });
  let message: unknown;
  try {
    message = JSON.parse(text);
  } catch (error) {
    return refuse(`The message is not JSON: ${toBidiError(error).message}`);
  }
  if (!isRecord(message)) return refuse('A command is a JSON object with id, method and params');
  const { method, params } = message;
  const id = Number.isSafeInteger(message.id) && Number(message.id) >= 0 ? Number(message.id) : null;
  const channel = readChannel(message);
  if (typeof method !== 'string') return refuse('method: expected a string', { id, channel });
  if (id !== null) return { id, channel, method, params };
  if (!isMethod(currentMethod(method))) return { id, channel, error: unknownCommand(method) };
  return refuse('id: expected an integer from 0 to 2^53 - 1', { id, channel });
}

export function isMethod(method: string): method is Method {
  return Object.hasOwn(commandSchemas, method);
}

function unknownCommand(method: string): BidiError {
  return new BidiError(
    'unknown command',
    `There is no command named ${JSON.stringify(method.slice(0, 200))}`,
  );
}

/** Today's name of a command. Throws `unknown command`. */
export function parseMethod(name: string): Method {
  const method = currentMethod(name);
  if (!isMethod(method)) throw unknownCommand(name);
  return method;
}

/** The command in today's spelling. Throws `unknown command` or `invalid argument`. */
export function parseCommand(name: string, params: unknown): Command {
  const method = parseMethod(name);
  const { params: schema } = commandSchemas[method];
  return { method, params: validate(schema, currentParams(name, params), 'params') } as Command;
}

/** Given a whole envelope, it answers in the command's own spelling. */
export function successMessage(to: ReplyTo & { method?: string; params?: unknown }, result: object): string {
  const { id, channel, method = '', params } = to;
  return JSON.stringify({ type: 'success', id, result: resultAsSpelled(method, params, result), ...channel });
}

export function errorMessage({ id, channel }: ReplyTo, error: unknown): string {
  return JSON.stringify({ type: 'error', id, ...toBidiError(error).toJSON(), ...channel });
}
