import { harmless } from '../log.ts';
import type { Control } from './control.ts';

interface Look {
  text: string;
  color: string;
  title: string;
  /** A grey icon says that no client can connect. */
  open: boolean;
}

const COLORS = { active: '#0b7a3e', paused: '#5f6368', problem: '#b3261e' };

function lookOf({ relay, settings, problem, siteAccess, sessions }: Control): Look {
  const closed = (text: string, color: string, title: string): Look => ({ text, color, title, open: false });
  if (problem) return closed('!', COLORS.problem, 'paused until you check its settings');
  if (settings.paused) return closed('off', COLORS.paused, 'paused');
  if (!siteAccess) return closed('!', COLORS.problem, 'needs access to all sites');
  if (relay.status === 'searching') return closed('', COLORS.paused, 'no relay found');
  if (relay.status !== 'connected') return closed('!', COLORS.problem, 'cannot use the relay');
  const count = sessions.length;
  const title = count ? `${count} ${count === 1 ? 'client' : 'clients'} connected` : 'ready';
  return { text: count ? String(count) : '', color: COLORS.active, title, open: true };
}

/** Keeps the toolbar's icon, badge and tooltip in step with `control`. */
export function showOnToolbar(control: Control): void {
  let shown: Partial<Look> = {};
  control.on('changed', () => {
    const { action } = chrome;
    const look = lookOf(control);
    const icon = (size: number): string => `icons/${look.open ? 'icon' : 'idle'}-${size}.png`;
    if (look.open !== shown.open)
      action
        .setIcon({ path: { 16: icon(16), 32: icon(32) } })
        .catch(harmless('The next change draws the icon'));
    if (look.title !== shown.title) {
      Promise.all([
        action.setBadgeText({ text: look.text }),
        action.setBadgeBackgroundColor({ color: look.color }),
        action.setBadgeTextColor({ color: '#fff' }),
        action.setTitle({ title: `Tabwire: ${look.title}` }),
      ]).catch(harmless('The next change draws the badge'));
    }
    shown = look;
  });
}
