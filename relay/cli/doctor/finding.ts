/** `note` marks what only some commands need. */
export type Finding = [verdict: 'ok' | 'note' | 'FAIL', subject: string, text: string];

export const formatFinding = ([verdict, subject, text]: Finding): string =>
  `${verdict.padEnd(5)}${subject.padEnd(18)}${text}`;
