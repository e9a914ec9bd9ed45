import type { Input } from '../../shared/protocol/index.ts';

const NULL_KEY = '\ue000';
const SHIFT = '\ue008';
const SHIFTS = [SHIFT, '\ue050'];
const MODIFIERS = [...SHIFTS, '\ue009', '\ue00a', '\ue03d', '\ue051', '\ue052', '\ue053'];
/** What takes Shift on a US keyboard. */
const SHIFTED = /^[A-Z~!@#$%^&*()_+{}|:"<>?]$/;
const CONTROL_KEYS: Record<string, string> = {
  '\n': '\ue006',
  '\r': '\ue006',
  '\r\n': '\ue006',
  '\t': '\ue004',
  '\b': '\ue003',
};

/** The segmenter's time grows with the square of a text's length, so it gets only the runs that need it. */
function* clusters(text: string): Generator<string> {
  const segmenter = new Intl.Segmenter();
  for (const run of text.split(/(?<=[ -~\n\ue000-\ue05d])(?=[ -~\ue000-\ue05d])/)) {
    if (run.length === 1) yield run;
    else for (const { segment } of segmenter.segment(run)) yield segment;
  }
}

/**
 * The spec's "dispatch actions for a string". A modifier is held until it comes again, or until the null key or the end.
 * https://w3c.github.io/webdriver/#element-send-keys
 */
export function keyActions(text: string): Input.KeySourceAction[] {
  const actions: Input.KeySourceAction[] = [];
  const held = new Set<string>();
  /** Shift is down only for the sake of the last character. */
  let shifting = false;
  const press = (value: string, down: boolean): void =>
    void actions.push({ type: down ? 'keyDown' : 'keyUp', value });
  const shift = (wanted: boolean): void => {
    if (wanted !== shifting) press(SHIFT, wanted);
    shifting = wanted;
  };
  for (const cluster of [...clusters(text), NULL_KEY]) {
    shift(SHIFTED.test(cluster) && !SHIFTS.some((key) => held.has(key)));
    if (cluster === NULL_KEY) {
      for (const key of [...held].sort()) press(key, false);
      held.clear();
    } else if (MODIFIERS.includes(cluster)) {
      const wasHeld = held.delete(cluster);
      if (!wasHeld) held.add(cluster);
      press(cluster, !wasHeld);
    } else {
      const key = CONTROL_KEYS[cluster] ?? cluster;
      press(key, true);
      press(key, false);
    }
  }
  return actions;
}
