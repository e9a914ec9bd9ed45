import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { stopProcess } from './processes.ts';

export const hasDesktop = ['Xvfb', 'xdotool'].every((program) => !spawnSync(program, ['-help']).error);

/** A virtual screen. `chrome` holds the options of `startChrome` that fill it with a window. */
export async function startDisplay(size = '1024x768') {
  const child = spawn('Xvfb', ['-displayfd', '1', '-screen', '0', `${size}x24`, '-nolisten', 'tcp']);
  const env = { DISPLAY: `:${String(await once(child.stdout, 'data')).trim()}` };
  return {
    chrome: {
      env,
      headless: false,
      args: [`--window-size=${size.replace('x', ',')}`, '--window-position=0,0', '--ozone-platform=x11'],
    },
    stop: () => stopProcess(child),
    /** Chrome's own UI gives no sign of being ready, and moves with the font, so `points` are clicked until `outcome`. */
    async clickUntil(points, outcome) {
      const settled = Promise.allSettled([outcome]);
      // Chrome ignores clicks that come within half a second of each other.
      for (let turn = 0; !(await Promise.race([settled, sleep(700)])); turn++) {
        const [x, y] = points[turn % points.length];
        execFileSync('xdotool', ['mousemove', `${x}`, `${y}`, 'click', '1'], {
          env: { ...process.env, ...env },
        });
      }
      return outcome;
    },
  };
}
