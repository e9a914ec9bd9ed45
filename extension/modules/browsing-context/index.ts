import type { Handlers, ModuleContext } from '../module.ts';
import { keepActiveFacet } from './keep-active.ts';
import { navigationHandlers } from './navigation.ts';
import { promptHandlers } from './prompts.ts';
import { treeHandlers } from './tree.ts';

type Method = keyof (ReturnType<typeof treeHandlers> &
  ReturnType<typeof navigationHandlers> &
  ReturnType<typeof promptHandlers>);

export function browsingContextModule(context: ModuleContext): Handlers<Method> {
  context.browser.facets.push(keepActiveFacet(context.sessions));
  return { ...treeHandlers(context), ...navigationHandlers(context), ...promptHandlers(context) };
}
