import { type Deferred, deferred } from '../../../shared/async.ts';
import { BidiError } from '../../../shared/errors.ts';
import type { Network } from '../../../shared/protocol/index.ts';
import type { BodyReader } from '../../browser/network/bodies.ts';
import type { Bytes } from '../../browser/network/bytes.ts';

export interface StoreLimits {
  /** The spec's "max total collected size". */
  bytes: number;
  /** Evicted and empty bodies are entries too. */
  entries: number;
}

interface Entry {
  readonly key: string;
  collectors: Set<string>;
  /** Until the body has all come. */
  pending: Deferred<void> | undefined;
  read: BodyReader | undefined;
  bytes: Promise<Bytes | undefined> | undefined;
  size: number;
}

const keyOf = (request: string, type: Network.DataType): string =>
  `${type} body of ${JSON.stringify(request)}`;

/** The bodies that one session has collected, oldest first. */
export class DataStore {
  readonly #limits: StoreLimits;
  readonly #entries = new Map<string, Entry>();
  /** The entries that count towards `#size`, in the order in which they were read. */
  readonly #held = new Set<Entry>();
  #size = 0;

  constructor(limits: StoreLimits) {
    this.#limits = limits;
  }

  /** How many bytes it holds. */
  get size(): number {
    return this.#size;
  }

  /** A body is on its way. */
  expect(request: string, type: Network.DataType): void {
    const key = keyOf(request, type);
    if (this.#entries.has(key)) return;
    this.#entries.set(key, {
      key,
      collectors: new Set(),
      pending: deferred(),
      read: undefined,
      bytes: undefined,
      size: 0,
    });
    const [oldest] = this.#entries.values();
    if (oldest && this.#entries.size > this.#limits.entries) this.#remove(oldest);
  }

  /** The body is complete. It is read `now`, or else when it is asked for. With no collectors it is dropped. */
  collect(
    request: string,
    type: Network.DataType,
    collectors: string[],
    read: BodyReader,
    now: boolean,
  ): void {
    const entry = this.#entries.get(keyOf(request, type));
    if (!entry?.pending) return;
    if (!collectors.length) {
      this.#remove(entry);
      return;
    }
    entry.collectors = new Set(collectors);
    entry.read = read;
    this.#settle(entry);
    if (now) void this.#load(entry);
  }

  /** The body will not be complete. */
  abort(request: string, type: Network.DataType): void {
    const entry = this.#entries.get(keyOf(request, type));
    if (entry) this.#settle(entry);
  }

  async get(request: string, type: Network.DataType, collector?: string): Promise<Bytes> {
    const entry = this.#find(request, type);
    await entry.pending?.promise;
    if (collector !== undefined && !entry.collectors.has(collector))
      throw new BidiError('no such network data', `That collector does not have the ${entry.key}`);
    const bytes = await this.#load(entry);
    if (bytes !== undefined) return bytes;
    throw new BidiError(
      'unavailable network data',
      `The ${entry.key} is not available: the request failed, newer bodies have evicted it, or Chrome did not keep it`,
    );
  }

  /** Throws `no such network data`. */
  disown(request: string, type: Network.DataType, collector: string): void {
    this.#disown(this.#find(request, type), collector);
  }

  disownAll(collector: string): void {
    for (const entry of this.#entries.values()) this.#disown(entry, collector);
  }

  clear(): void {
    for (const entry of this.#entries.values()) this.#remove(entry);
  }

  #find(request: string, type: Network.DataType): Entry {
    const key = keyOf(request, type);
    const entry = this.#entries.get(key);
    if (entry) return entry;
    throw new BidiError(
      'no such network data',
      `No collector has the ${key}: there is none (yet), it is over maxEncodedDataSize, or it was disowned`,
    );
  }

  #load(entry: Entry): Promise<Bytes | undefined> | undefined {
    const { read } = entry;
    entry.read = undefined;
    entry.bytes ??= read?.().then((bytes) => {
      if (bytes && this.#entries.get(entry.key) === entry) this.#hold(entry, bytes.length);
      return bytes;
    });
    return entry.bytes;
  }

  #hold(entry: Entry, size: number): void {
    if (size > this.#limits.bytes) {
      this.#evict(entry);
      return;
    }
    for (const older of this.#held) {
      if (this.#size + size <= this.#limits.bytes) break;
      this.#evict(older);
    }
    entry.size = size;
    this.#size += size;
    this.#held.add(entry);
  }

  #evict(entry: Entry): void {
    if (this.#held.delete(entry)) this.#size -= entry.size;
    entry.bytes = undefined;
    entry.read = undefined;
  }

  #disown(entry: Entry, collector: string): void {
    if (entry.collectors.delete(collector) && !entry.collectors.size) this.#remove(entry);
  }

  #settle(entry: Entry): void {
    entry.pending?.resolve();
    entry.pending = undefined;
  }

  #remove(entry: Entry): void {
    this.#evict(entry);
    this.#settle(entry);
    this.#entries.delete(entry.key);
  }
}
