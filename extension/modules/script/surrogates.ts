/**
 * `chrome.debugger` turns lone surrogates into U+FFFD, in both directions. This gets them across.
 * Seen in Chrome 156; test: e2e/script/serialization.test.ts, "lone surrogates survive both ways".
 */

import type { Script } from '../../../shared/protocol/index.ts';
import { callInPage, type PageObject } from '../../browser/frames/page-call.ts';
import { harmless } from '../../log.ts';
import { encodeAlong, encodeSurrogates, type Path } from '../../page/script/surrogates.ts';

const LOST = '\ufffd';

/** An escape means the same as the character in a string, a template, a pattern and a comment. */
export function escapeSurrogates(source: string): string {
  if (source.isWellFormed()) return source;
  return source.replace(/\\?(\p{Surrogate})|\\./gsu, (match, lone: string | undefined) =>
    lone ? `\\u${lone.charCodeAt(0).toString(16)}` : match,
  );
}

/** Undoes `encodeSurrogates`. */
export function decodeSurrogates(text: string): string {
  return text.replace(
    /\ufffd(?:R|L(.).|T.(.))/gs,
    (_, lead?: string, trail?: string) => lead ?? trail ?? LOST,
  );
}

/** The part of a text that Chrome never changes. */
const printable = (text = ''): string => text.replace(/[^ -~]+/g, '');

type Way = NonNullable<Path>;
type Step = [at: string | number, path: Path | undefined];

function through(way: Way['through'], steps: Step[]): Path | undefined {
  const kept = steps.flatMap(([at, path]) => (path === undefined ? [] : [{ at, path }]));
  return kept.length ? { through: way, steps: kept } : undefined;
}

/** The path to each string in `root` that may have lost something. `places` gets where they are, in the same order. */
function pathOf(root: Script.RemoteValue, places: [Record<string, string>, string][]): Path | undefined {
  const text = (holder: object, key: string): Path | undefined => {
    const record = holder as Record<string, string>;
    if (!record[key]?.includes(LOST)) return undefined;
    places.push([record, key]);
    return null;
  };
  const side = (pair: Script.MappingRemoteValue[number], index: 0 | 1): Path | undefined => {
    const part = pair[index];
    return typeof part === 'string' ? text(pair, `${index}`) : walk(part);
  };
  const each = (items: Script.RemoteValue[] = []): Step[] => items.map((item, i) => [i, walk(item)]);
  const node = (value: Script.NodeProperties): Path | undefined => {
    const { attributes = {}, children, shadowRoot } = value;
    const attribute = (name: string): Step => [
      name,
      through('properties', [['value', text(attributes, name)]]),
    ];
    return through('properties', [
      ['nodeValue', text(value, 'nodeValue')],
      ['attributes', through('properties', Object.keys(attributes).map(attribute))],
      ['childNodes', through('properties', each(children))],
      ['shadowRoot', shadowRoot ? walk(shadowRoot) : undefined],
    ]);
  };
  function walk(remote: Script.RemoteValue): Path | undefined {
    switch (remote.type) {
      case 'string':
        return text(remote, 'value');
      case 'regexp':
        return through('properties', [['source', text(remote.value, 'pattern')]]);
      case 'array':
      case 'nodelist':
      case 'htmlcollection':
        return through('properties', each(remote.value));
      case 'set':
        return through('members', each(remote.value));
      case 'map':
      case 'object': {
        const pairs = (remote.value ?? []).map((pair): [Step, Step] => [
          [0, side(pair, 0)],
          [1, side(pair, 1)],
        ]);
        return remote.type === 'map'
          ? through(
              'members',
              pairs.map((pair, i) => [i, through('properties', pair)]),
            )
          : through(
              'entries',
              pairs.flat().map(([, path], i) => [i, path]),
            );
      }
      case 'node':
        return remote.value && node(remote.value);
      default:
        return undefined;
    }
  }
  return walk(root);
}

/** Mends a value that Chrome has serialized, by asking the page about each string in it that has a U+FFFD. */
export async function mendSurrogates(remote: Script.RemoteValue, object: PageObject): Promise<void> {
  const places: [Record<string, string>, string][] = [];
  const path = pathOf(remote, places);
  if (path === undefined) return;
  // As source, because a path may nest deeper than a CDP argument can.
  const source = `root => (${encodeAlong})(root, ${JSON.stringify(path)}, ${encodeSurrogates})`;
  const answer = await callInPage<[unknown], string>(object.realm, source, object).catch(
    harmless('A string keeps its U+FFFD, as the page did not give it again'),
  );
  const originals = answer?.split(`${LOST},`) ?? [];
  for (const [index, [holder, key]] of places.entries()) {
    const original = decodeSurrogates(originals[index] ?? '');
    // The page may have changed the value since.
    if (!original.isWellFormed() && printable(original) === printable(holder[key])) holder[key] = original;
  }
}
