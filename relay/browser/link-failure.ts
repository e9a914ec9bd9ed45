import { messageOf } from '../../shared/errors.ts';
import type { Link } from '../link/link.ts';
import { say } from '../system/log.ts';

/** For `catch`, where nobody waits. What was set through a link goes with it, so only a live link's failure is news. */
export function sayIfLinked(link: Link, what: string): (error: unknown) => undefined {
  return (error) => {
    if (link.session) say(`${what}: ${messageOf(error)}`);
  };
}
