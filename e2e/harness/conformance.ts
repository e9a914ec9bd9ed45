import { EXTRA_ERROR_CODES } from '../../shared/errors.ts';
import { commandSchemas, eventSchemas } from '../../shared/protocol/generated/schemas.ts';
import { validate } from '../../shared/protocol/validate.ts';

/** Throws unless a message from Tabwire fits the local end's CDDL. `method` is that of a response's command. */
export function checkMessage(message, method) {
  if (message.type === 'success') {
    validate('js-uint', message.id, 'id');
    validate(commandSchemas[method]?.result ?? 'EmptyResult', message.result, `the result of ${method}`);
  } else if (message.type === 'error') {
    if (message.id !== null) validate('js-uint', message.id, 'id');
    if (!EXTRA_ERROR_CODES.includes(message.error)) validate('ErrorCode', message.error, 'error');
    if (typeof message.message !== 'string' || !message.message) throw new Error('An error has no message');
  } else if (message.type !== 'event') {
    throw new Error(`Unknown type of message: ${message.type}`);
  } else if (message.method !== 'cdp.eventReceived') {
    const schema = /^(goog:)?cdp\./.test(message.method)
      ? 'cdp.EventParameters'
      : eventSchemas[message.method];
    if (!schema) throw new Error(`Unknown event: ${message.method}`);
    validate(schema, message.params, message.method);
  }
}
