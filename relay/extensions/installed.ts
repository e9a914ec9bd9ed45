import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { BidiError, messageOf } from '../../shared/errors.ts';
import type { WebExtension } from '../../shared/protocol/index.ts';
import { checkPath } from '../home/guard.ts';
import type { CdpConnection } from '../link/cdp.ts';
import type { Link, Owner } from '../link/link.ts';
import { harmless } from '../system/errors.ts';
import { inTurn } from '../system/in-turn.ts';
import { say } from '../system/log.ts';
import { invalidExtension, type Unpacked, unpack } from './unpack.ts';

interface Installation {
  owners: Set<Owner>;
  unpacked: Unpacked;
}

/**
 * Chrome lists only unpacked extensions, and older versions none, so running ones and the disk are looked at too.
 * Seen in Chrome 156; no test, as only the Web Store installs a packed one.
 */
async function browserHas(cdp: CdpConnection, id: string): Promise<boolean> {
  const [unpacked, { targetInfos }, profiles = []] = await Promise.all([
    cdp.send('Extensions.getExtensions').catch(harmless('An older Chrome lists no extensions')),
    cdp.send('Target.getTargets'),
    readdir(cdp.dataFolder).catch(harmless('The system may guard the data folder')),
  ]);
  if (profiles.some((profile) => existsSync(join(cdp.dataFolder, profile, 'Extensions', id)))) return true;
  if (unpacked) return unpacked.extensions.some((extension) => extension.id === id);
  return targetInfos.some(({ url }) => url.startsWith(`chrome-extension://${id}/`));
}

/** Earlier ones take `Extensions.loadUnpacked` only on a pipe. https://chromium-review.googlesource.com/c/chromium/src/+/7765453 */
const INSTALLS_OVER_SOCKET = 149;

/** `product` is as `Browser.getVersion` has it. */
export function loadFailure(error: unknown, product: string): BidiError {
  const major = Number(/\/(\d+)/.exec(product)?.[1]);
  const refusesMethod = /not available|not allowed|wasn't found/i.test(messageOf(error));
  if (!(major < INSTALLS_OVER_SOCKET && refusesMethod)) return invalidExtension(error);
  return new BidiError(
    'unsupported operation',
    `Installing an extension over --link needs Chrome ${INSTALLS_OVER_SOCKET} or later, and this is ${major}. Update it, or use "tabwire serve --launch".`,
  );
}

/** The extensions that sessions installed. No other can be replaced or removed. */
export class InstalledExtensions {
  readonly #link: Link;
  readonly #tabwireId: string;
  readonly #installed = new Map<string, Installation>();
  readonly #inTurn = inTurn();

  constructor(link: Link, tabwireId: string) {
    this.#link = link;
    this.#tabwireId = tabwireId;
  }

  async install(owner: Owner, data: WebExtension.ExtensionData, enableInIncognito = false): Promise<string> {
    const openLink = async (): Promise<CdpConnection> =>
      (await this.#link.open('Installing an extension')).cdp;
    // Without a link, fail before any work. With one, raise no dialog for a bad archive.
    if (!this.#link.available) await openLink();
    if (data.type !== 'base64') await checkPath(resolve(data.path), 'read');
    const unpacked = await unpack(data);
    try {
      const cdp = await openLink();
      const load = (): Promise<string> => this.#load(cdp, owner, unpacked, enableInIncognito);
      return await this.#inTurn(() => this.#link.profile.asDefault(cdp, load));
    } catch (error) {
      await unpacked.discard();
      throw error;
    }
  }

  async uninstall(id: string): Promise<void> {
    const check = (): void => {
      if (this.#installed.has(id)) return;
      throw new BidiError(
        'no such web extension',
        `No session installed an extension ${JSON.stringify(id.slice(0, 200))}`,
      );
    };
    check();
    await this.#link.open('webExtension.uninstall');
    await this.#inTurn(async () => {
      check();
      await this.#remove(id);
    });
  }

  release(session: Owner): Promise<void> {
    return this.#inTurn(async () => {
      for (const [id, { owners }] of this.#installed) {
        if (!owners.delete(session) || owners.size) continue;
        await this.#remove(id).catch((error) => {
          if (!this.#link.connection?.closed) say(`Could not uninstall ${id}: ${messageOf(error)}`);
        });
      }
    });
  }

  async #load(
    cdp: CdpConnection,
    owner: Owner,
    unpacked: Unpacked,
    enableInIncognito: boolean,
  ): Promise<string> {
    owner.ended.throwIfAborted();
    if (unpacked.id === this.#tabwireId) throw invalidExtension('it is Tabwire itself');
    if (!this.#installed.has(unpacked.id) && (await browserHas(cdp, unpacked.id))) {
      throw invalidExtension(
        `it would replace the browser's own ${unpacked.id}. Install a copy that has no "key".`,
      );
    }
    const { id } = await cdp
      .send('Extensions.loadUnpacked', { path: unpacked.folder, enableInIncognito })
      .catch(async (error) => {
        if (cdp.closed) throw error;
        throw loadFailure(error, (await cdp.send('Browser.getVersion')).product);
      });
    const earlier = this.#installed.get(id);
    this.#installed.set(id, { owners: new Set([...(earlier?.owners ?? []), owner]), unpacked });
    await earlier?.unpacked.discard();
    return id;
  }

  async #remove(id: string): Promise<void> {
    const { connection: cdp, profile } = this.#link;
    const installation = this.#installed.get(id);
    this.#installed.delete(id);
    try {
      if (cdp) await profile.asDefault(cdp, () => cdp.send('Extensions.uninstall', { id }));
    } finally {
      await installation?.unpacked.discard();
    }
  }
}
