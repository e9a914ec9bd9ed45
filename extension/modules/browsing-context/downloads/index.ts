import type { ModuleContext } from '../../module.ts';

export function downloadsModule(_context: ModuleContext): void {}
