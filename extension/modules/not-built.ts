import { BidiError } from '../../shared/errors.ts';

export function notBuilt(): never {
  throw new BidiError('unsupported operation', 'This command is not built yet');
}
