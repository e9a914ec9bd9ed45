/** The system's failures by kind, and the ways to catch one kind. */
import { messageOf } from '../../shared/errors.ts';
import { trace } from './log.ts';

export const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException | undefined)?.code ?? '';

/** For `catch`: a file or folder that is not there gives undefined, and any other failure is the caller's. */
export function unlessMissing(error: unknown): undefined {
  if (!['ENOENT', 'ENOTDIR'].includes(codeOf(error))) throw error;
}

/** For `catch`, where every failure is harmless. `why` says why it is, under `--verbose`. */
export function harmless(why: string): (error: unknown) => undefined {
  return (error) => void trace(`${why}:`, messageOf(error));
}
