import type { Handlers, ModuleContext } from '../module.ts';
import { markdownOf } from './markdown.ts';

export function pageModule(_context: ModuleContext): Handlers<'tabwire:page.getMarkdown'> {
  return {
    'tabwire:page.getMarkdown': async ({ context, node }, { session }) => ({
      markdown: await markdownOf(await session.frame(context), node?.sharedId),
    }),
  };
}
