type Listener<T> = (event: T) => void;

/** Typed events. `on` returns the function that ends the listener, for its owner to keep. */
export class Emitter<Events> {
  #listeners: { [Name in keyof Events]?: Listener<Events[Name]>[] } = Object.create(null);

  on<Name extends keyof Events>(name: Name, listener: Listener<Events[Name]>): () => void {
    let active = true;
    const entry: Listener<Events[Name]> = (event) => {
      if (active) listener(event);
    };
    this.#listeners[name] = [...(this.#listeners[name] ?? []), entry];
    return () => {
      active = false;
      this.#listeners[name] = this.#listeners[name]?.filter((other) => other !== entry);
    };
  }

  /** A listener that throws is a bug of its own, and does not keep the event from the others. */
  emit<Name extends keyof Events>(name: Name, event: Events[Name]): void {
    for (const listener of this.#listeners[name] ?? []) {
      try {
        listener(event);
      } catch (error) {
        // The extension's log listens for reported errors. Node has no such function.
        (globalThis.reportError ?? console.error)(error);
      }
    }
  }

  protected removeListeners(): void {
    this.#listeners = Object.create(null);
  }
}
