import type { findNatives } from './natives.ts';
import type { makePacker, PackerParts } from './packer.ts';
import type { encodeSurrogates } from './surrogates.ts';

/**
 * A value on its way out of the page. Text is `#` and `Packed` JSON, or `!` and a `Refusal`, or `=` and a string, or
 * `~` and an encoded one, or `@` and a ticket to `take` one by. An array is text and its leaves, or `null` and a
 * value for Chrome to serialize. Any other primitive stands for itself, and so does any other value when the client
 * wants a handle.
 */
export type WireValue = unknown;
export type Refusal = 'too large' | 'not callable';

export interface InjectedParts extends PackerParts {
  findNatives: typeof findNatives;
  makePacker: typeof makePacker;
  encodeSurrogates: typeof encodeSurrogates;
  maxLength: number;
  /** How many messages of channels may wait to be taken. */
  maxHeld: number;
}

type AnyFunction = (...args: unknown[]) => unknown;

/** `depth` is `maxObjectDepth`, or -1. `owned` says that the client wants a handle. */
export interface InjectedScript {
  /** The CDP binding that channels send through. */
  send: ((payload: string) => void) | undefined;
  toWire(value: unknown, depth: number, owned?: boolean): WireValue;
  result(value: unknown, depth: number, owned: boolean, awaits: boolean): unknown;
  /** The function for CDP to call, with the remote references as its arguments. */
  caller(
    fn: unknown,
    call: (fn: AnyFunction, references: unknown[]) => unknown,
    depth: number,
    owned: boolean,
    awaits: boolean,
  ): AnyFunction;
  bound(fn: AnyFunction, self: unknown): AnyFunction;
  map(keysAndValues: unknown[]): unknown;
  set(members: unknown[]): unknown;
  date(text: string): unknown;
  /** If the page has replaced a constructor, waits for an event with a real map, set and date, and says so. */
  awaitSamples(event: string): boolean;
  /** A message is sent as `header`, a line break, and a wire value's text. */
  channel(header: string, depth: number, owned: boolean): (message: unknown) => void;
  take(ticket: number): WireValue;
}

/** Never throws, for that would leave the injected script's variable unusable. */
export function makeInjectedScript(parts: InjectedParts): InjectedScript {
  const natives = parts.findNatives(parts.genuine);
  const pack = parts.makePacker(natives, parts);
  const { apply, isWellFormed, setPrototypeOf, mapSet, setAdd } = natives;
  /** Chrome would send a string twice, as a value and as its serialization, but not an array. */
  const LONG = 10_000;
  const held = { __proto__: null } as Record<number, WireValue>;
  let lastTicket = 0;

  const isObject = (value: unknown): boolean =>
    typeof value === 'object' ? value !== null : typeof value === 'function';

  function isScalar(value: unknown): boolean {
    const type = typeof value;
    return value === null || value === void 0 || type === 'number' || type === 'boolean' || type === 'bigint';
  }

  function hold(packed: WireValue): string {
    held[++lastTicket] = packed;
    // Nobody takes the messages of a session that has ended.
    delete held[lastTicket - parts.maxHeld];
    return `@${lastTicket}`;
  }

  function textOf(value: string): string {
    const clean = apply && isWellFormed && apply(isWellFormed, value, []);
    return clean ? `=${value}` : `~${parts.encodeSurrogates(value)}`;
  }

  function toWire(value: unknown, depth: number, owned = false): WireValue {
    const type = typeof value;
    if (isScalar(value) || (owned && type !== 'string')) return value;
    const box: unknown[] = pack ? setPrototypeOf?.([''], null) : [''];
    let text = type === 'string' ? textOf(value as string) : pack?.(value, depth, box);
    if (text === undefined) return [null, value];
    if (type !== 'string') text = `#${text}`;
    if (text.length > parts.maxLength) return '!too large';
    if (box.length === 1 && text.length < LONG) return text;
    box[0] = text;
    // Beside a handle, a box could not be told from the client's own array.
    return owned ? hold(box) : box;
  }

  function result(value: unknown, depth: number, owned: boolean, awaits: boolean): unknown {
    if (!awaits || !isObject(value)) return toWire(value, depth, owned);
    return {
      // biome-ignore lint/suspicious/noThenProperty: Chrome would await a real promise with the page's `then`.
      async then(resolve: AnyFunction, reject: AnyFunction): Promise<void> {
        try {
          resolve(toWire(await value, depth, owned));
        } catch (error) {
          reject(error);
        }
      },
    };
  }

  const injected: InjectedScript = {
    send: undefined,
    toWire,
    result,
    caller:
      (fn, call, depth, owned, awaits) =>
      (...references) =>
        typeof fn === 'function'
          ? result(call(fn as AnyFunction, references), depth, owned, awaits)
          : '!not callable',
    bound(fn, self) {
      if (apply) return (...args) => apply(fn, self, args);
      if (self === null) return fn;
      if (!isObject(self)) return fn.bind(self);
      // Syntax alone can call with any object for `this`: a base class may return it, and `super` keeps it.
      return function () {
        // biome-ignore lint/complexity/noArguments: Its iterator is the real one, unlike an array's.
        const args = arguments as unknown as unknown[];
        let value: unknown;
        class Base {
          fn(..._: unknown[]): unknown {
            return;
          }
          constructor() {
            // biome-ignore lint/correctness/noConstructorReturn: That is the point.
            return self as Base;
          }
        }
        Base.prototype.fn = fn;
        new (class extends Base {
          constructor() {
            super();
            value = super.fn(...args);
          }
        })();
        return value;
      };
    },
    map(items) {
      const map = new (natives.Map ?? Map)();
      for (let i = 0; i < items.length; i += 2) {
        if (apply && mapSet) apply(mapSet, map, [items[i], items[i + 1]]);
        else map.set(items[i], items[i + 1]);
      }
      return map;
    },
    set(members) {
      const set = new (natives.Set ?? Set)();
      for (let i = 0; i < members.length; i++) {
        if (apply && setAdd) apply(setAdd, set, [members[i]]);
        else set.add(members[i]);
      }
      return set;
    },
    date: (text) => new (natives.Date ?? Date)(text),
    awaitSamples(event) {
      if (natives.Map && natives.Set && natives.Date) return false;
      const adopt = ({ detail }: CustomEvent): void => {
        natives.Map ??= parts.genuine('Map', () => detail[0].constructor);
        natives.Set ??= parts.genuine('Set', () => detail[1].constructor);
        natives.Date ??= parts.genuine('Date', () => detail[2].constructor);
      };
      addEventListener(event, adopt as EventListener, { once: true });
      return true;
    },
    channel: (header, depth, owned) => (message) => {
      const { send } = injected;
      // A binding does not send a long string twice, so that needs no box.
      const packed = typeof message === 'string' ? textOf(message) : toWire(message, depth, owned);
      const text = isScalar(packed) && pack ? `#${pack(packed, depth, [])}` : packed;
      send?.(`${header}\n${typeof text === 'string' ? text : hold(packed)}`);
    },
    take(ticket) {
      if (!(ticket in held)) throw ticket;
      const packed = held[ticket];
      delete held[ticket];
      return packed;
    },
  };
  return injected;
}
