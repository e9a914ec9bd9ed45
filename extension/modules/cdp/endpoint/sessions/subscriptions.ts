import { domainOf } from '../../states.ts';
import type { Command } from '../params.ts';

/** The model or another client may have these on. The others are heard from the first command to them. */
const NEED_ENABLING = new Set(['Runtime', 'Page', 'Network', 'Log', 'Debugger', 'CSS']);

/** Events that have a switch of their own. */
const SWITCHES = new Map([
  ['Page.setLifecycleEventsEnabled', 'Page.lifecycleEvent'],
  ['Page.setInterceptFileChooserDialog', 'Page.fileChooserOpened'],
  ['Page.startScreencast', 'Page.screencastFrame'],
  ['Page.stopScreencast', 'Page.screencastFrame'],
  ['Runtime.addBinding', 'Runtime.bindingCalled'],
]);
const SWITCHED = new Set(SWITCHES.values());

/** Which of a shared target's events one session would get, had it the target to itself. */
export class Subscriptions {
  /** Domains and switched events. */
  readonly #on = new Set<string>();

  /** The endpoint makes the events of Target and Fetch itself. */
  hears(method: string): boolean {
    if (method === 'Inspector.targetCrashed') return true;
    if (/^(Target\.|Fetch\.|Inspector\.detached)/.test(method)) return false;
    return this.#on.has(SWITCHED.has(method) ? method : domainOf(method));
  }

  /** Returns the domains that the command has turned on. */
  note({ method, params }: Command): string[] {
    const domain = domainOf(method);
    const switched = SWITCHES.get(method);
    if (switched && (params.enabled === false || method === 'Page.stopScreencast')) this.#on.delete(switched);
    else if (switched) this.#on.add(switched);
    if (method === 'Page.enable' && params.enableFileChooserOpenedEvent)
      this.#on.add('Page.fileChooserOpened');
    if (method.endsWith('.disable')) {
      this.#on.delete(domain);
      return [];
    }
    // Inspector speaks unasked, but a client listens to a session only once it has used it.
    const wanted =
      method.endsWith('.enable') || !NEED_ENABLING.has(domain) ? [domain, 'Inspector'] : ['Inspector'];
    const fresh = [...new Set(wanted)].filter((each) => !this.#on.has(each));
    for (const each of fresh) this.#on.add(each);
    return fresh;
  }
}
