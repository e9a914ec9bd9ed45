import type { Protocol } from 'devtools-protocol';
import { BidiError } from '../../shared/errors.ts';
import { originOnly } from '../../shared/wire/log.ts';
import { OWN_FILES, type PathUse } from '../../shared/wire/paths.ts';
import { log } from '../log.ts';
import {
  type CdpCommand,
  destinationsOf,
  endsChrome,
  keepsToTab,
  opensTunnel,
  readPathsOf,
  writtenPathsOf,
} from './cdp.ts';
import type { TabScope } from './scope.ts';
import { classify, type UrlKind } from './urls.ts';

const OWN_PAGES = "Tabwire's own pages are closed to clients";
const WELCOME_PAGE = '/welcome.html';

/** What the policy needs to know of the world. */
export interface Circumstances {
  readonly ownId: string;
  readonly scope: Pick<TabScope, 'restricted'>;
  /** The browser was started for a client, so it holds nothing of the user's. */
  isLaunched(): boolean;
  /** Only the relay can follow a path through links to where it really leads. */
  reachesOwnFiles(paths: string[], use: PathUse): Promise<boolean>;
}

/** Where a raw CDP command goes. */
export interface CdpRoute {
  /** `model`: Tabwire answers it from the tabs in scope, and it never reaches Chrome as it is. */
  reach: 'model' | 'tab' | 'browser';
  /** Sends a question to where the command would go, for one that names its destination by an id. */
  ask?: (method: string, params?: object) => Promise<unknown>;
}

/** The policy has said no. */
export class Refusal extends BidiError {
  constructor(message: string) {
    super('unsupported operation', message);
  }
}

function refuse(message: string, subject: string): never {
  log.warn(`Refused ${subject}`);
  throw new Refusal(message);
}

const outOfScope = (what: string): string =>
  `${what} could reach tabs that are not shared. Choose "All tabs" in Tabwire's popup to allow it.`;

/**
 * Decides what a client may reach, whichever protocol it speaks. Each check throws a `Refusal`. One that has to ask
 * the relay or Chrome returns a promise, and only then, so that other commands keep their order.
 */
export class Policy {
  readonly #world: Circumstances;

  constructor(world: Circumstances) {
    this.#world = world;
  }

  kindOf(url: string): UrlKind {
    return classify(url, this.#world.ownId).kind;
  }

  /** Whether a tab with this URL is not even listed. */
  hides(url: string): boolean {
    const { kind, inner } = classify(url, this.#world.ownId);
    return kind === 'own' && inner?.pathname === WELCOME_PAGE;
  }

  get showsAllTabs(): boolean {
    return !this.#world.scope.restricted;
  }

  /** A service or shared worker serves every tab of its site, and knows their URLs, requests and messages. */
  get allowsSharedWorkers(): boolean {
    return this.showsAllTabs;
  }

  /** Chrome's own pages show and reach other tabs, so the link may not stand in there when the scope is restricted. */
  allowsLinkIn(url: string): boolean {
    const kind = this.kindOf(url);
    return this.#world.scope.restricted ? kind === 'web' : kind !== 'own';
  }

  /** For a document that is there, or on its way. A script in a page of Tabwire would have its powers and secrets. */
  checkDocument(url: string): Promise<void> | undefined {
    const { kind, inner } = classify(url, this.#world.ownId);
    if (kind === 'own') refuse(OWN_PAGES, 'a page of Tabwire');
    return kind === 'file' && inner ? this.checkPaths([inner.href], 'url') : undefined;
  }

  /** For a URL that a client wants loaded. */
  checkDestination(url: string): Promise<void> | undefined {
    const kind = this.kindOf(url);
    const subject = `a navigation to ${originOnly(url)}`;
    if (kind === 'unknown')
      refuse('Tabwire cannot tell what this URL leads to, so it does not open it', subject);
    if (kind === 'fatal' && !this.#world.isLaunched())
      refuse(
        `This URL would end or hang the user's own Chrome. It works under "tabwire serve --launch".`,
        subject,
      );
    if ((kind === 'browser' || kind === 'extension' || kind === 'fatal') && this.#world.scope.restricted)
      refuse(outOfScope('A page of Chrome or of an extension'), subject);
    return this.checkDocument(url);
  }

  async checkPaths(paths: string[], use: PathUse): Promise<void> {
    if (paths.length && (await this.#world.reachesOwnFiles(paths, use)))
      refuse(OWN_FILES, 'a file of Tabwire');
  }

  checkCdp(command: CdpCommand, route: CdpRoute): Promise<unknown> | undefined {
    const { method, params = {} } = command;
    const subject = `the CDP command ${/^\w+\.\w+$/.exec(method) ?? ''}`;
    if (route.reach !== 'model') {
      if (endsChrome(method) && !this.#world.isLaunched())
        refuse(
          `${method} would end the user's own Chrome. It works under "tabwire serve --launch".`,
          subject,
        );
      if (this.#world.scope.restricted && (route.reach === 'browser' || !keepsToTab(method)))
        refuse(outOfScope(route.reach === 'browser' ? `${method} on the whole browser` : method), subject);
      if (opensTunnel(method) && !this.#world.isLaunched())
        refuse(`${method} would get around Tabwire's guards. Use a flat session.`, subject);
      if (method.startsWith('Extensions.') && Reflect.get(params, 'id') === this.#world.ownId)
        refuse(OWN_PAGES, subject);
    }
    const [read, written] = [readPathsOf(command), writtenPathsOf(command)];
    const checks = [
      ...destinationsOf(command).map((url) => this.checkDestination(url)),
      read.length > 0 && this.checkPaths(read, 'read'),
      written.length > 0 && this.checkPaths(written, 'write'),
      this.#checkNamed(command, route),
      this.#checkNodes(command, route),
    ].filter((check) => check instanceof Promise);
    return checks.length ? Promise.all(checks) : undefined;
  }

  /**
   * Chrome finds a node by its number anywhere in the process, also in another tab. Only `DOM.resolveNode` fails for that.
   * Seen in Chrome 156; test: e2e/safety/policy.test.ts, "a node of an unshared tab".
   */
  #checkNodes({ method, params = {} }: CdpCommand, { reach, ask }: CdpRoute): Promise<unknown> | undefined {
    if (this.showsAllTabs || reach !== 'tab' || !ask || method === 'DOM.resolveNode') return undefined;
    const { backendNodeId, backendNodeIds } = params as { backendNodeId?: unknown; backendNodeIds?: unknown };
    const ids = [backendNodeId, backendNodeIds].flat().filter((id) => typeof id === 'number');
    if (!ids.length) return undefined;
    const objectGroup = crypto.randomUUID();
    return Promise.all(ids.map((id) => ask('DOM.resolveNode', { backendNodeId: id, objectGroup }))).finally(
      () => ask('Runtime.releaseObjectGroup', { objectGroup }),
    );
  }

  #checkNamed({ method, params = {} }: CdpCommand, { reach, ask }: CdpRoute): Promise<void> | undefined {
    const { entryId, targetId } = params as { entryId?: unknown; targetId?: unknown };
    if (method === 'Page.navigateToHistoryEntry') {
      return ask?.('Page.getNavigationHistory').then((history) => {
        const { entries } = history as Protocol.Page.GetNavigationHistoryResponse;
        return this.checkDocument(entries.find(({ id }) => id === entryId)?.url ?? '');
      });
    }
    if (reach !== 'browser' || typeof targetId !== 'string' || method === 'Target.getTargetInfo')
      return undefined;
    return ask?.('Target.getTargetInfo', { targetId }).then((answer) =>
      this.checkDocument((answer as Protocol.Target.GetTargetInfoResponse).targetInfo.url),
    );
  }
}
