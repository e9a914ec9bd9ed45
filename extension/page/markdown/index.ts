import { strikethrough, tables } from '@joplin/turndown-plugin-gfm';
import Turndown from 'turndown';
import { Copy } from './copy.ts';

/** A document's content at one moment, which still lacks that of its frames. */
export interface Draft {
  frames: Element[];
  /** Takes the Markdown of each of `frames`. */
  finish(frames: string[]): string;
}

function converter(frames: string[]): Turndown {
  const turndown = new Turndown({
    headingStyle: 'atx',
    codeBlockStyle: 'fenced',
    bulletListMarker: '-',
    emDelimiter: '*',
    hr: '---',
  });
  const { escape: escapeMarkdown } = turndown;
  // Text that looks like a tag or an entity has to stay text.
  turndown.escape = (text) => escapeMarkdown(text).replace(/<(?=[a-z/!?]|$)|&(?=#?\w+;)/gi, '\\$&');
  return turndown
    .use([tables, strikethrough])
    .addRule('frame', { filter: 'video', replacement: (_, { id }) => `\n\n${frames[Number(id)] ?? ''}\n\n` })
    .addRule('checkbox', { filter: 'u', replacement: (mark) => (mark === 'x' ? '[x]' : '[ ]') })
    .addRule('list', {
      filter: ['ol', 'ul'],
      replacement: (items, list) =>
        `${list.parentElement?.localName === 'li' ? '\n' : '\n\n'}${items.trim()}\n\n`,
    })
    .addRule('item', {
      filter: 'li',
      // Turndown's own pads the marker to four columns, and counts an item's siblings anew for each.
      replacement(content, item) {
        const list = item.parentElement;
        const number = list?.localName === 'ol' ? Number(list.getAttribute('start')) : undefined;
        if (number !== undefined) list?.setAttribute('start', `${number + 1}`);
        const marker = number === undefined ? '- ' : `${number}. `;
        return `\n${marker}${content.trim().replace(/\n(?=.)/g, `\n${' '.repeat(marker.length)}`)}\n`;
      },
    })
    .addRule('cell', {
      filter: ['th', 'td'],
      // The plugin's own turns "||" into one bar.
      replacement(content, cell) {
        const line = content
          .trim()
          .replace(/\s*\n\s*/g, '<br>')
          .replaceAll('|', '\\|');
        return `${cell.previousSibling ? '' : '|'} ${line} |`;
      },
    });
}

export function draft(node: Node = document): Draft {
  const source = node === document ? (document.body ?? document.documentElement ?? document) : node;
  const { root, frames } = new Copy(source);
  return { frames, finish: (markdowns) => converter(markdowns).turndown(root) };
}
