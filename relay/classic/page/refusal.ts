import type { ClassicCode } from '../errors.ts';

/** Each module is bundled on its own, so a class would not be the same in two of them. */
export interface Refusal {
  webDriverCode: ClassicCode;
  message: string;
}

/** Ends the command with this error. */
export function refuse(webDriverCode: ClassicCode, message: string): never {
  throw { webDriverCode, message } satisfies Refusal;
}
