import { BidiError } from '../../../shared/errors.ts';
import type { Input } from '../../../shared/protocol/index.ts';
import { BUTTONS } from './events.ts';
import { isOneKey, keyOf } from './keys.ts';

/** An action with the id of its source. */
export type Action = Input.SourceActions['actions'][number] & { id: string };

function check(action: Action): void {
  if ('value' in action && !isOneKey(action.value)) {
    const message = `A key is one character or grapheme cluster, and ${JSON.stringify(action.value)} is not`;
    throw new BidiError('invalid argument', message);
  }
  if (action.type === 'scroll' && action.origin === 'pointer')
    throw new BidiError(
      'invalid argument',
      'The origin of a scroll is "viewport" or an element, not "pointer"',
    );
  if (action.type === 'pointerDown' && action.button >= BUTTONS.length)
    throw new BidiError('unsupported operation', `Chrome can press buttons 0 to 4, not ${action.button}`);
}

/**
 * The spec's "extract an action sequence": the actions by tick, after the checks that the CDDL cannot make.
 * https://w3c.github.io/webdriver/#processing-actions
 */
export function ticksOf(sources: Input.SourceActions[]): Action[][] {
  const ticks: Action[][] = [];
  for (const { id, actions } of sources) {
    for (const [index, item] of actions.entries()) {
      const action = { ...item, id };
      check(action);
      ticks[index] ??= [];
      ticks[index].push(action);
    }
  }
  return ticks;
}

export function durationOf(tick: Action[]): number {
  return tick.reduce(
    (longest, action) => Math.max(longest, ('duration' in action && action.duration) || 0),
    0,
  );
}

/** Whether it does more than wait or let go. */
export function isPressOrMove({ type }: Action): boolean {
  return type !== 'pause' && type !== 'keyUp' && type !== 'pointerUp';
}

export interface Keystroke {
  id: string;
  value: string;
}

/** The character that two ticks press and release, if that is all they do. */
export function keystrokeOf(...ticks: [Action[], Action[]]): Keystroke | undefined {
  const [down, up] = ticks.map((tick) => {
    const real = tick.filter(({ type }) => type !== 'pause');
    return real.length === 1 && !durationOf(tick) ? real[0] : undefined;
  });
  if (down?.type !== 'keyDown' || up?.type !== 'keyUp' || down.id !== up.id || down.value !== up.value)
    return undefined;
  return down.value.length === 1 && !keyOf(down.value).named ? down : undefined;
}
