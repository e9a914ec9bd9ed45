import { BidiError, messageOf } from '../../../shared/errors.ts';
import { DEFAULT_USER_CONTEXT, type Permissions } from '../../../shared/protocol/index.ts';
import { CdpError } from '../../cdp/errors.ts';
import type { CdpSession } from '../../cdp/session.ts';
import type { ModuleContext, ModuleHandlers } from '../module.ts';
import { ContentSettings, contentTypeOf } from './content-settings.ts';
import { LinkPermissions } from './link-permissions.ts';

type Descriptor = Permissions.SetPermissionParameters['descriptor'];

/** One for the worker, not for each connection: what a killed worker has left must go even if no relay comes. */
const contentSettings = new ContentSettings();

function badDescriptor({ name }: Descriptor, error: unknown): BidiError {
  return new BidiError(
    'invalid argument',
    `Chrome has no such permission as ${JSON.stringify(name)} (${messageOf(error)})`,
  );
}

/** Chrome's own `permissions.query` knows which descriptors there are. */
async function checkDescriptor(descriptor: Descriptor): Promise<void> {
  await navigator.permissions.query(descriptor as PermissionDescriptor).catch((error: unknown) => {
    throw badDescriptor(descriptor, error);
  });
}

/** `undefined` for text that is no URL: no document has such an origin, so the spec's steps change nothing. */
function readOrigin(text: string): string | undefined {
  const url = URL.parse(text);
  if (!url) return undefined;
  if (/^https?:$/.test(url.protocol) && !/[*%]/.test(url.hostname)) return url.origin;
  throw new BidiError(
    'unsupported operation',
    `Chrome keeps permissions only for single http and https origins, not for ${text}`,
  );
}

export function permissionsModule({ browser, sessions }: ModuleContext): ModuleHandlers<'permissions.'> {
  const { link } = browser;
  const overLink = new WeakMap<CdpSession, LinkPermissions>();
  link.on('connected', (root) => overLink.set(root, new LinkPermissions(root)));
  sessions.events.on('opened', (session) =>
    session.onEnd(() =>
      Promise.all([contentSettings.release(session), link.root && overLink.get(link.root)?.release(session)]),
    ),
  );

  return {
    async 'permissions.setPermission'(params, { session }) {
      const { descriptor, state, userContext = DEFAULT_USER_CONTEXT } = params;
      browser.userContext(userContext);
      const origin = readOrigin(params.origin);
      const embeddedOrigin = readOrigin(params.embeddedOrigin ?? params.origin);
      // CDP knows more permissions than a worker may ask about.
      if (!link.root || !origin || !embeddedOrigin) await checkDescriptor(descriptor);
      if (!origin || !embeddedOrigin) return;

      if (!link.root && userContext === DEFAULT_USER_CONTEXT) {
        session.signal.throwIfAborted();
        // For all of these, a frame has the permission of its top-level origin.
        const type = contentTypeOf(descriptor);
        if (type) return contentSettings.set(session, type, origin, state);
        // Every page has this one.
        if (descriptor.name === 'clipboard-write' && state === 'granted') return;
      }

      const root = await link.open(`The permission ${JSON.stringify(descriptor.name)}`);
      session.signal.throwIfAborted();
      const browserContextId = userContext === DEFAULT_USER_CONTEXT ? undefined : userContext;
      await overLink
        .get(root)
        ?.set(session, { permission: descriptor, setting: state, origin, embeddedOrigin, browserContextId })
        .catch((error: unknown) => {
          const aboutDescriptor =
            error instanceof CdpError &&
            /descriptor|params\.permission|userVisibleOnly|fullscreen/i.test(error.message);
          throw aboutDescriptor ? badDescriptor(descriptor, error) : error;
        });
    },
  };
}
