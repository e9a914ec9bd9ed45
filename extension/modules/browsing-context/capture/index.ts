import type { Handlers, ModuleContext } from '../../module.ts';
import { notBuilt } from '../../not-built.ts';

export function captureModule(
  _context: ModuleContext,
): Handlers<
  | 'browsingContext.captureScreenshot'
  | 'browsingContext.print'
  | 'browsingContext.startScreencast'
  | 'browsingContext.stopScreencast'
> {
  return {
    'browsingContext.captureScreenshot': notBuilt,
    'browsingContext.print': notBuilt,
    'browsingContext.startScreencast': notBuilt,
    'browsingContext.stopScreencast': notBuilt,
  };
}
