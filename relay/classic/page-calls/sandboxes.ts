/** What the relay takes each frame's sandbox to hold. Its other half is `page/sandbox.ts`. */
import type { Session } from '../../sessions/session.ts';
import { makeSandbox } from '../page/sandbox.ts';
import { subtree } from '../tab.ts';
import type { ReturnedNode } from './answer.ts';

/** Pristine built-ins, and out of the page's sight. */
export const SANDBOX = 'tabwire:classic';
const MAX_NODES = 20_000;

export interface Module {
  name: string;
  /** An expression whose value is the module. */
  source: string;
}

/** One document's sandbox. If this is wrong about it, the call does nothing and answers `?`. */
export class SandboxContents {
  readonly #modules = new Set<string>();
  readonly #keys = new Map<string, string>();

  /** Statements after which `s` is the `Sandbox`, with these modules in it. */
  prelude(modules: Module[]): string {
    const made = this.#modules.size ? '' : `??=(${makeSandbox})(${MAX_NODES})`;
    const steps = modules.map(({ name, source }) =>
      this.#modules.has(name)
        ? `if(!s?.modules.${name})return'?';`
        : `if(!s)return'?';s.modules.${name}??=${source};`,
    );
    for (const { name } of modules) this.#modules.add(name);
    return `const s=globalThis.tabwire${made};${steps.join('')}`;
  }

  /** An expression for a node, if an earlier call has returned it. */
  recall(sharedId: string): string | undefined {
    const key = this.#keys.get(sharedId);
    return key && `s.recall('${key}')`;
  }

  remember(call: number, nodes: ReturnedNode[]): void {
    if (this.#keys.size >= MAX_NODES) this.#keys.clear();
    for (const { id, index } of nodes) this.#keys.set(id, `${call}.${index}`);
  }
}

export class Sandboxes {
  readonly #contents = new Map<string, SandboxContents>();

  constructor(session: Session) {
    session.on('event', ({ method, params }) => {
      if (method === 'browsingContext.navigationCommitted') this.forget(params.context);
      if (method === 'browsingContext.contextDestroyed') for (const id of subtree(params)) this.forget(id);
    });
  }

  of(context: string): SandboxContents {
    const contents = this.#contents.get(context) ?? new SandboxContents();
    this.#contents.set(context, contents);
    return contents;
  }

  forget(context: string): void {
    this.#contents.delete(context);
  }
}
