import type { Target } from '../../../../browser/targets/target.ts';
import type { Sessions } from '../../../../session/sessions.ts';
import type { CdpEvent } from '../../shared-target.ts';
import { domainOf } from '../../states.ts';

const KEPT = new Set([
  'Runtime.consoleAPICalled',
  'Runtime.exceptionThrown',
  'Log.entryAdded',
  'Debugger.scriptParsed',
  'Debugger.paused',
  'CSS.styleSheetAdded',
  'Page.javascriptDialogOpening',
  'Inspector.workerScriptLoaded',
]);

/** How many events of a domain are kept. Chrome too keeps a thousand messages. */
const roomFor = (domain: string): number => (domain === 'Runtime' || domain === 'Log' ? 1000 : 20_000);

/** The events that make earlier ones a thing of the past, by how the names of those begin. */
const ENDINGS = new Map([
  ['Runtime.executionContextsCleared', /^(Runtime|Log|Debugger)\./],
  ['Debugger.resumed', /^Debugger\.paused/],
  ['Page.javascriptDialogClosed', /^Page\./],
]);

const histories = new WeakMap<Target, History>();

/** The events of a target that Chrome repeats for a session that enables their domain. It does so only for the first. */
export class History {
  /** By domain, oldest first. */
  readonly #events = new Map<string, CdpEvent[]>();

  static record(target: Target, sessions: Sessions): void {
    const history = new History();
    histories.set(target, history);
    target.cdp.on('event', (event) => {
      // Without a CDP client the log module releases a message's objects.
      if (
        !event.method.startsWith('Runtime.') ||
        ENDINGS.has(event.method) ||
        sessions.hasCdpClient(target.tab)
      )
        history.#note(event);
    });
    target.cdp.on('sent', ({ method }) => {
      if (/\.(disable|discardConsoleEntries|clear)$/.test(method)) history.#events.delete(domainOf(method));
    });
  }

  static of(target: Target, domain: string): readonly CdpEvent[] {
    const history = histories.get(target);
    return history ? (history.#events.get(domain) ?? []) : [];
  }

  #note(event: CdpEvent): void {
    const { method, params } = event;
    if (KEPT.has(method)) {
      const events = this.#events.get(domainOf(method)) ?? [];
      this.#events.set(domainOf(method), events);
      if (events.push(event) > roomFor(domainOf(method))) events.shift();
    }
    const ended = ENDINGS.get(method);
    if (ended) this.#drop((old) => ended.test(old.method));
    if (method === 'CSS.styleSheetRemoved') {
      const id = Reflect.get(params, 'styleSheetId');
      this.#drop((old) => Reflect.get(old.params, 'header')?.styleSheetId === id);
    }
  }

  #drop(isOver: (event: CdpEvent) => boolean): void {
    for (const [domain, events] of this.#events)
      this.#events.set(
        domain,
        events.filter((event) => !isOver(event)),
      );
  }
}
