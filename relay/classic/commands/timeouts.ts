import type { Timeouts } from '../../capabilities/capabilities.ts';
import type { Routes } from '../driver.ts';
import { orNull, read } from '../parameters.ts';

const timeout = orNull('js-uint');

export const timeoutRoutes: Routes = {
  'GET /timeouts': ({ timeouts }) => timeouts,
  'POST /timeouts'({ timeouts }, body) {
    // Clients set one at a time, so those that are not given stay as they are.
    Object.assign(
      timeouts,
      read<Partial<Timeouts>>(body, {}, { implicit: timeout, pageLoad: timeout, script: timeout }),
    );
  },
};
