import { Target, type TargetOptions } from './target.ts';

export function adoptWorker(options: TargetOptions): void {
  new Target(options);
}
