import { BidiError, type ErrorCode } from '../../../shared/errors.ts';
import { readUuid } from './values.ts';

const KINDS = ['device', 'service', 'characteristic', 'descriptor'];

/** Makes an attribute in Chrome, and gives its id. */
type Create = (uuid: string) => Promise<string>;

/** A simulated device, or a service, characteristic or descriptor in its tree. */
export class Attribute {
  /** CDP's id. A device's is its address. */
  id: string;
  /** The address, then each UUID on the way here, as the client spelled them. */
  readonly path: string[];
  readonly #children = new Map<string, Attribute>();
  /** The operations that a page has begun, and the client has not answered. */
  readonly #waiting: string[] = [];
  #create: Create | undefined;

  constructor(id: string, path: string[]) {
    this.id = id;
    this.path = path;
  }

  *subtree(): Generator<Attribute> {
    yield this;
    for (const child of this.#children.values()) yield* child.subtree();
  }

  /** The spec's code for a missing one differs from command to command. */
  child(uuid: string, missing: ErrorCode): Attribute {
    const child = this.#children.get(readUuid(uuid));
    if (!child) throw new BidiError(missing, `${this.#name} has no ${this.#childKind} ${uuid}`);
    return child;
  }

  async add(uuid: string, create: Create): Promise<void> {
    const key = readUuid(uuid);
    if (this.#children.has(key))
      throw new BidiError(
        'invalid element state',
        `${this.#name} has the ${this.#childKind} ${uuid} already`,
      );
    const child = new Attribute(await create(key), [...this.path, uuid]);
    child.#create = create;
    this.#children.set(key, child);
  }

  async remove(uuid: string, destroy: (attribute: Attribute) => Promise<unknown>): Promise<void> {
    await destroy(this.child(uuid, 'invalid element state'));
    this.#children.delete(readUuid(uuid));
  }

  /** Makes all that is in it anew, once Chrome has forgotten it. */
  async restore(): Promise<void> {
    for (const [uuid, child] of this.#children) {
      if (child.#create) child.id = await child.#create(uuid);
      await child.restore();
    }
  }

  begin(operation: string): void {
    this.#waiting.push(operation);
  }

  /** Gives the operations that wait, which no longer do. */
  abandon(): string[] {
    return this.#waiting.splice(0);
  }

  awaits(operation: string): boolean {
    return this.#waiting.includes(operation);
  }

  /** Throws unless a page waits for this answer. */
  finish(operation: string): void {
    if (!this.awaits(operation))
      throw new BidiError(
        'invalid element state',
        `${this.#name} has no ${operation} operation that waits for a response`,
      );
    this.#waiting.splice(this.#waiting.indexOf(operation), 1);
  }

  get #name(): string {
    return `The ${KINDS[this.path.length - 1]} ${this.path.at(-1)}`;
  }

  get #childKind(): string | undefined {
    return KINDS[this.path.length];
  }
}
