/** Checks a whole batch before any of it runs. */
import { BidiError, toBidiError } from '../../../shared/errors.ts';
import { parseCommand, parseMethod } from '../../../shared/protocol/command.ts';
import type { Batch, Method } from '../../../shared/protocol/index.ts';
import { type Condition, parseCondition } from './condition.ts';
import { parseReference, type Reference, replaceReferences } from './references.ts';

/** Groups count as steps, and repeats do not. */
export const MAX_STEPS = 1000;
/** How many groups may hold one another. */
export const MAX_GROUP_DEPTH = 16;

/** Where a step stands: its index at each level, and the same for people. */
export interface Place {
  position: number[];
  label: string;
}

export type Step = Place & { name: string | undefined; until: Condition | undefined } & (
    | { kind: 'command'; method: string; params: unknown; hasReferences: boolean }
    | { kind: 'all' | 'chain'; steps: Step[] }
  );

export interface Plan {
  steps: Step[];
  /** The commands among them, by today's names. */
  methods: Set<Method>;
  /** What the batch returns in place of every result. */
  chosen: Reference[] | undefined;
}

/** The error of a step as that of its batch. */
export function errorAt({ position, label }: Place, error: unknown, results: unknown[] = []): BidiError {
  const { code, message, data } = toBidiError(error);
  return new BidiError(code, `${label}: ${message}`, { ...data, position, results });
}

function refuse(message: string): never {
  throw new BidiError('invalid argument', message);
}

function checking<T>(place: Place, check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw errorAt(place, error);
  }
}

class Planner {
  readonly methods = new Set<Method>();
  /** Every name so far, also of steps that may still be running beside the present one. */
  readonly #names = new Set<string>();
  /** The names of the steps that have finished by the time the present one starts. */
  #finished = new Set<string>();
  #count = 0;

  steps(steps: Batch.Step[], kind: 'all' | 'chain', { position, label }: Place): Step[] {
    const before = this.#finished;
    const after = new Set(before);
    const planned = steps.map((step, index) => {
      if (kind === 'all') this.#finished = new Set(before);
      const result = this.#step(step, { position: [...position, index], label: `${label}[${index}]` });
      if (kind === 'all') for (const name of this.#finished) after.add(name);
      return result;
    });
    if (kind === 'all') this.#finished = after;
    return planned;
  }

  checkReference(reference: Reference): Reference {
    const name = JSON.stringify(reference.name.slice(0, 200));
    if (this.#finished.has(reference.name)) return reference;
    if (this.#names.has(reference.name))
      refuse(`The step named ${name} has not finished when this one starts`);
    return refuse(`No earlier step is named ${name}`);
  }

  #step(step: Batch.Step, place: Place): Step {
    const until = checking(place, () => this.#admit(step, place));
    const common = { ...place, name: step.as, until };
    let planned: Step;
    if ('method' in step) {
      const { method, params = {} } = step;
      const hasReferences = checking(place, () => this.#checkCommand(method, params));
      planned = {
        ...common,
        label: `${place.label} (${method})`,
        kind: 'command',
        method,
        params,
        hasReferences,
      };
    } else {
      const [kind, steps] = 'all' in step ? (['all', step.all] as const) : (['chain', step.chain] as const);
      planned = {
        ...common,
        kind,
        steps: this.steps(steps, kind, { ...place, label: `${place.label}.${kind}` }),
      };
    }
    if (step.as !== undefined) this.#finished.add(step.as);
    return planned;
  }

  #admit(step: Batch.Step, { position }: Place): Condition | undefined {
    if (++this.#count > MAX_STEPS) refuse(`A batch may have at most ${MAX_STEPS} steps`);
    if (!('method' in step) && position.length > MAX_GROUP_DEPTH) {
      refuse(`Groups may be nested at most ${MAX_GROUP_DEPTH} deep`);
    }
    if (step.as === '') refuse('A name cannot be empty');
    if (step.as !== undefined) {
      if (this.#names.has(step.as)) refuse(`Two steps are named ${JSON.stringify(step.as.slice(0, 200))}`);
      this.#names.add(step.as);
    }
    return step.until && parseCondition(step.until);
  }

  /** Returns whether the parameters have references. Those that do are validated when their step starts. */
  #checkCommand(method: string, params: unknown): boolean {
    const current = parseMethod(method);
    if (current === 'tabwire:batch.run') refuse('A batch cannot hold another. Use {"chain": [...]}.');
    this.methods.add(current);
    let hasReferences = false;
    replaceReferences(params, (reference) => {
      this.checkReference(reference);
      hasReferences = true;
    });
    if (!hasReferences) parseCommand(method, params);
    return hasReferences;
  }
}

/** Throws `invalid argument` or `unknown command`. */
export function planBatch(params: Batch.RunParameters): Plan {
  const planner = new Planner();
  const steps = planner.steps(params.steps, 'chain', { position: [], label: 'steps' });
  if ((params.return?.length ?? 0) > MAX_STEPS) refuse(`return may have at most ${MAX_STEPS} items`);
  const chosen = params.return?.map((text, index) =>
    checking({ position: [], label: `return[${index}]` }, () =>
      planner.checkReference(text.startsWith('/') ? parseReference(text) : { text, name: text, pointer: [] }),
    ),
  );
  return { steps, methods: planner.methods, chosen };
}
