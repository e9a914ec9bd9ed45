import type { Network } from '../../../shared/protocol/index.ts';
import { decodeUtf8 } from '../../browser/network/bytes.ts';
import { valuesOf } from '../../browser/network/headers.ts';
import type { ResponseHead } from '../../browser/network/hop.ts';

/** What lies between commas, which do not count within quotes. */
const ELEMENT = /(?:"(?:\\.|[^"\\])*"?|[^,"])+/gs;
/** A challenge begins with a word that no equals sign follows. */
const SCHEME = /^([^\s=]+)(?:$|\s+(?![\s=]))/;
const REALM = /^realm\s*=\s*(?:"((?:\\.|[^"\\])*)|(\S*))/is;

/** RFC 9110's `#challenge`, where commas part both the challenges and their parameters. */
export function parseChallenges(value: string): Network.AuthChallenge[] {
  const challenges: Network.AuthChallenge[] = [];
  for (const [untrimmed] of value.matchAll(ELEMENT)) {
    const element = untrimmed.trim();
    const [prefix = '', scheme] = SCHEME.exec(element) ?? [];
    if (scheme) challenges.push({ scheme, realm: '' });
    const [, quoted, bare] = REALM.exec(element.slice(prefix.length)) ?? [];
    const realm = quoted?.replace(/\\(.)/gs, '$1') ?? bare;
    const challenge = challenges.at(-1);
    if (challenge && realm !== undefined) challenge.realm = decodeUtf8(realm) ?? realm;
  }
  return challenges;
}

export function challengesOf({ status, headers }: ResponseHead): Network.AuthChallenge[] | undefined {
  if (status !== 401 && status !== 407) return undefined;
  return valuesOf(headers, status === 401 ? 'www-authenticate' : 'proxy-authenticate').flatMap(
    parseChallenges,
  );
}
