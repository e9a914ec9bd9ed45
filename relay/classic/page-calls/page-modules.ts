/** The modules of `page/`, as the relay calls them. */
import type * as Documents from '../page/document.ts';
import documentSource from '../page/document.ts?page';
import type * as Editing from '../page/editing.ts';
import editingSource from '../page/editing.ts?page';
import type * as Finding from '../page/find.ts';
import findSource from '../page/find.ts?page';
import type * as Pointing from '../page/pointing.ts';
import pointingSource from '../page/pointing.ts?page';
import type * as State from '../page/state.ts';
import stateSource from '../page/state.ts?page';
import type * as Rendering from '../page/text.ts';
import textSource from '../page/text.ts?page';
import type { ElementReference, FrameReference, ShadowRootReference } from '../references.ts';
import type { PageFunction } from './page-caller.ts';
import type { Module } from './sandboxes.ts';

/** What a value of the page is on this side. */
type Remote<T> = T extends Element
  ? ElementReference
  : T extends ShadowRoot
    ? ShadowRootReference
    : T extends Window
      ? FrameReference
      : T extends unknown[]
        ? { [I in keyof T]: Remote<T[I]> }
        : T extends undefined
          ? null
          : T;

type PageModule<Exports> = {
  [Name in keyof Exports]: Exports[Name] extends (...args: infer Args) => infer Result
    ? PageFunction<{ [I in keyof Args]: Remote<Args[I]> }, Remote<Awaited<Result>>>
    : never;
};

function pageModule<Exports>(module: Module): PageModule<Exports> {
  return new Proxy({} as PageModule<Exports>, {
    get: (_, name) => ({ module, source: String(name) }),
  });
}

export const documents = pageModule<typeof Documents>({ name: 'documents', source: documentSource });
export const editing = pageModule<typeof Editing>({ name: 'editing', source: editingSource });
export const finding = pageModule<typeof Finding>({ name: 'finding', source: findSource });
export const pointing = pageModule<typeof Pointing>({ name: 'pointing', source: pointingSource });
export const state = pageModule<typeof State>({ name: 'state', source: stateSource });
export const rendering = pageModule<typeof Rendering>({ name: 'rendering', source: textSource });
