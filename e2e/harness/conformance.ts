import { EXTRA_ERROR_CODES } from '../../shared/errors.ts';
import { commandSchemas, eventSchemas, rules } from '../../shared/protocol/generated/schemas.ts';
import { currentMethod } from '../../shared/protocol/legacy.ts';
import { validate } from '../../shared/protocol/validate.ts';

/** WebDriver defines these, and BiDi's result of `session.new` is WebDriver's matched capabilities. */
const CLASSIC_CAPABILITIES = ['pageLoadStrategy', 'strictFileInteractability', 'timeouts'];

/** `data` is WebDriver's field for more about an error, and `channel` the first spelling of `goog:channel`. */
const ENVELOPES = {
  success: ['type', 'channel', 'id', 'result'],
  error: ['type', 'channel', 'id', 'error', 'message', 'stacktrace', 'data'],
  event: ['type', 'channel', 'method', 'params'],
};

const check = (schema, value, name) => validate(schema, value, name, { exact: true });
const without = (fields, keys) =>
  Object.fromEntries(Object.entries(fields).filter(([key]) => !keys.includes(key)));
const isEmpty = (schema) =>
  schema === 'EmptyResult' || (typeof schema === 'string' && isEmpty(rules[schema]));

function checkResult(result, method) {
  const schema = commandSchemas[method]?.result ?? 'EmptyResult';
  let own = result;
  if (method === 'session.new')
    own = { ...result, capabilities: without(result.capabilities, CLASSIC_CAPABILITIES) };
  // The oldest spelling of BiDi+ is answered in kind.
  else if (method?.startsWith('goog:cdp.')) own = without(result, ['cdpSession']);
  check(method && isEmpty(schema) ? { kind: 'map' } : schema, own, `the result of ${method}`);
}

/**
 * Throws unless a message from Tabwire fits the local end's CDDL, and has no other field but prefixed ones.
 * `method` is that of a response's command.
 */
export function checkMessage(message, method) {
  if (!Object.hasOwn(ENVELOPES, message.type)) throw new Error(`Unknown type of message: ${message.type}`);
  check({ kind: 'map' }, without(message, ENVELOPES[message.type]), 'message');
  if (message.type === 'success') {
    check('js-uint', message.id, 'id');
    checkResult(message.result, method && currentMethod(method));
  } else if (message.type === 'error') {
    if (message.id !== null) check('js-uint', message.id, 'id');
    if (!EXTRA_ERROR_CODES.includes(message.error)) check('ErrorCode', message.error, 'error');
    if (typeof message.message !== 'string' || !message.message) throw new Error('An error has no message');
  } else if (message.method !== 'cdp.eventReceived') {
    const schema = /^(goog:)?cdp\./.test(message.method)
      ? 'cdp.EventParameters'
      : eventSchemas[message.method];
    if (!schema) throw new Error(`Unknown event: ${message.method}`);
    check(schema, message.params, message.method);
  }
}
