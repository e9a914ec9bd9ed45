import type { ModuleContext } from '../module.ts';

export function logModule(_context: ModuleContext): void {}
