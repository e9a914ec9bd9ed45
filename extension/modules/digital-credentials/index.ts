/** https://w3c-fedid.github.io/digital-credentials/#automated-testing */
import { BidiError } from '../../../shared/errors.ts';
import type { DigitalCredentials } from '../../../shared/protocol/index.ts';
import type { Frame } from '../../browser/frames/frame.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import { CdpError, ignoreGone } from '../../cdp/errors.ts';
import { PerSession } from '../../session/session.ts';
import { unlessEmpty } from '../emulation/overrides.ts';
import { addLinkFacet } from '../link-facet.ts';
import type { ModuleContext, ModuleHandlers } from '../module.ts';

type Behavior = Omit<DigitalCredentials.SetVirtualWalletBehaviorParameters, 'context'>;

interface Wish {
  behavior: Behavior;
  order: number;
}

/** One session's. */
interface Wishes {
  fallback: Wish | undefined;
  frames: WeakMap<Frame, Wish | undefined>;
}

function checkBehavior({ action, protocol, response }: Behavior): void {
  const given = [protocol, response].filter((field) => field !== undefined).length;
  if (action === 'respond' && given < 2)
    throw new BidiError('invalid argument', 'The action "respond" needs a protocol and a response');
  if (action !== 'respond' && given)
    throw new BidiError('invalid argument', `The action "${action}" takes no protocol or response`);
}

function refused(error: unknown): undefined {
  if (error instanceof CdpError && /wasn't found/.test(error.message))
    throw new BidiError('unsupported operation', 'This Chrome has no virtual wallet. Update Chrome.');
  // The frame has gone.
  if (!(error instanceof CdpError && /frame/i.test(error.message))) throw error;
}

export function digitalCredentialsModule({
  browser,
  sessions,
}: ModuleContext): ModuleHandlers<'digitalCredentials.'> {
  const wishes = new PerSession<Wishes>(() => ({ fallback: undefined, frames: new WeakMap() }));
  let lastOrder = 0;

  /** As for emulation: a frame's own beats its session's default, and between sessions the later one wins. */
  function behaviorOf(frame: Frame): Behavior | undefined {
    const all = sessions.all.flatMap(
      (session) => wishes.of(session).frames.get(frame) ?? wishes.of(session).fallback ?? [],
    );
    return all.sort((a, b) => a.order - b.order).at(-1)?.behavior;
  }

  function want(tab: Tab): Record<string, Behavior | undefined> | undefined {
    if (!lastOrder) return undefined;
    return unlessEmpty(
      Object.fromEntries([...tab.top.subtree()].map((frame) => [frame.cdpId, behaviorOf(frame)])),
    );
  }

  addLinkFacet(browser, {
    kinds: ['page'],
    want,
    apply(cdp, _target, next = {}, previous = {}) {
      const changed = Object.keys({ ...previous, ...next }).filter(
        (frameId) => next[frameId] !== previous[frameId],
      );
      return Promise.all(
        changed.map((frameId) =>
          cdp
            .send('DigitalCredentials.setVirtualWalletBehavior', {
              action: 'clear',
              ...next[frameId],
              frameId,
            })
            .catch(refused),
        ),
      );
    },
  });
  browser.on('frameCreated', ({ parent, tab }) => {
    if (parent && want(tab)) browser.reconcile([tab]).catch(ignoreGone);
  });

  return {
    async 'digitalCredentials.setVirtualWalletBehavior'({ context, ...behavior }, { session }) {
      checkBehavior(behavior);
      if (context !== undefined) browser.frame(context);
      await browser.link.open('A virtual wallet');
      const frame = context === undefined ? undefined : await session.frame(context);
      const own = wishes.of(session);
      const store = (wish: Wish | undefined): void => {
        if (frame) own.frames.set(frame, wish);
        else own.fallback = wish;
      };
      store(behavior.action === 'clear' ? undefined : { behavior, order: ++lastOrder });
      try {
        await browser.reconcile(frame && [frame.tab]);
      } catch (error) {
        store(undefined);
        throw error;
      }
    },
  };
}
