import type { Handlers, ModuleContext } from '../module.ts';
import { notBuilt } from '../not-built.ts';

export function pageModule(_context: ModuleContext): Handlers<'tabwire:page.getMarkdown'> {
  return {
    'tabwire:page.getMarkdown': notBuilt,
  };
}
