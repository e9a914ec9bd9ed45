/** The prompt in which a user picks a device for `requestDevice`. */
import { BidiError } from '../../../shared/errors.ts';
import type { Frame } from '../../browser/frames/frame.ts';
import { DOCUMENT_KINDS, type Target } from '../../browser/targets/target.ts';
import { CdpError, TargetGoneError } from '../../cdp/errors.ts';
import type { CdpSession } from '../../cdp/session.ts';
import { addLinkFacet } from '../link-facet.ts';
import type { Handlers, ModuleContext } from '../module.ts';
import type { Simulation } from './simulation.ts';

const EVENT = 'bluetooth.requestDevicePromptUpdated';

interface Prompt {
  id: string;
  deviceIds: string[];
  cdp: CdpSession;
}

export function promptHandlers(
  { browser, sessions }: ModuleContext,
  simulation: Simulation,
): Handlers<'bluetooth.handleRequestDevicePrompt'> {
  const prompts = new WeakMap<Frame, Prompt>();
  const listening = new WeakSet<CdpSession>();

  function listen(cdp: CdpSession, { tab, info }: Target): void {
    listening.add(cdp);
    cdp.on('DeviceAccess.deviceRequestPrompted', ({ id, devices }) => {
      // Chrome does not say which frame of the target has asked.
      const frame = tab.frameByCdpId(info.targetId);
      if (!frame) return;
      prompts.set(frame, { id, cdp, deviceIds: devices.map((device) => device.id) });
      // Chrome gives no name for a simulated device.
      // Seen in Chrome 156; test: e2e/modules/bluetooth.test.ts, "a prompt lists what advertises".
      const described = devices.map((device) => ({
        id: device.id,
        name: device.name || simulation.nameOf(device.id) || null,
      }));
      sessions.emit(EVENT, { context: frame.id, prompt: id, devices: described }, tab);
    });
  }

  addLinkFacet<true>(browser, {
    kinds: DOCUMENT_KINDS,
    // Puppeteer does not wait for its subscription before it lets the page ask.
    want: (tab) => sessions.subscribed(EVENT, tab) || simulation.tab === tab || undefined,
    apply(cdp, target, on) {
      if (!listening.has(cdp)) listen(cdp, target);
      return cdp.send(on ? 'DeviceAccess.enable' : 'DeviceAccess.disable');
    },
  });

  return {
    async 'bluetooth.handleRequestDevicePrompt'(params) {
      const { context, prompt: id } = params;
      await browser.link.open('A device prompt');
      const missing = new BidiError(
        'no such prompt',
        `The context ${JSON.stringify(context)} has no device prompt with the id ${JSON.stringify(id)}`,
      );
      const frame = browser.frames.get(context);
      const prompt = frame && prompts.get(frame);
      if (!frame || prompt?.id !== id) throw missing;
      if (params.accept && !prompt.deviceIds.includes(params.device))
        throw new BidiError(
          'no such device',
          `The prompt lists no device with the id ${JSON.stringify(params.device)}`,
        );
      prompts.delete(frame);
      try {
        if (params.accept)
          await prompt.cdp.send('DeviceAccess.selectPrompt', { id, deviceId: params.device });
        else await prompt.cdp.send('DeviceAccess.cancelPrompt', { id });
      } catch (error) {
        // No event tells that the user or the page has closed a prompt.
        throw error instanceof CdpError || error instanceof TargetGoneError ? missing : error;
      }
    },
  };
}
