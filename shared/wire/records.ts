/**
 * The framing between relay and extension. A WebSocket message holds records, one a line: a letter, a
 * key, a space, and JSON. The letter and the key are all that the relay reads to route a record.
 */

export const RecordKind = {
  /** A client's command. Key: `TICKET:SESSION`. */
  command: 'C',
  /** A command of the relay itself, whose subscriptions no client sees. Key: `TICKET:SESSION`. */
  ownCommand: 'I',
  /** A command of a CDP client. Key: `TICKET:CONNECTION`. */
  cdpCommand: 'D',
  /** An event for a CDP client. Key: the connection. */
  cdpEvent: 'V',
  /** The answer to any command. Key: the ticket. */
  response: 'R',
  /** An event for a session's clients. Key: the session. */
  event: 'E',
  /** An event that the relay subscribed to. Key: the session. */
  ownEvent: 'O',
  /** See `calls.ts`. Key: the call's number, or empty when no answer is wanted. */
  call: 'Q',
  answer: 'A',
} as const;

export type RecordKind = (typeof RecordKind)[keyof typeof RecordKind];

export interface WireRecord {
  kind: RecordKind;
  key: string;
  json: string;
}

export function encodeRecord({ kind, key, json }: WireRecord): string {
  // In JSON a raw line break can only be white space.
  return `${kind}${key} ${json.includes('\n') ? json.replaceAll('\n', ' ') : json}`;
}

export function decodeRecords(message: string): WireRecord[] {
  return message.split('\n').map((line) => {
    const space = line.indexOf(' ');
    return { kind: line[0] as RecordKind, key: line.slice(1, space), json: line.slice(space + 1) };
  });
}
