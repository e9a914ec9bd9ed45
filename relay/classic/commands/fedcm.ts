/** https://w3c-fedid.github.io/FedCM/#automation */
import { sendCdp } from '../cdp.ts';
import type { Body, Driver, Routes } from '../driver.ts';
import { invalidArgument } from '../errors.ts';
import type { Dialog } from '../features/fedcm.ts';
import { bool, oneOf, read } from '../parameters.ts';

const BUTTONS = ['ConfirmIdpLoginContinue', 'ErrorGotIt', 'ErrorMoreDetails'];

const currentDialog = ({ fedCm, contexts }: Driver): Promise<Dialog> => fedCm.dialog(contexts.tab.id);

async function answer(driver: Driver, method: string, params: Body = {}): Promise<void> {
  const { id } = driver.contexts.tab;
  const { dialogId } = await currentDialog(driver);
  await sendCdp(driver.session, id, method, { ...params, dialogId });
  driver.fedCm.forget(id, { dialogId });
}

export const fedCmRoutes: Routes = {
  'GET /fedcm/getdialogtype': async (driver) => (await currentDialog(driver)).dialogType,
  'GET /fedcm/accountlist': async (driver) => (await currentDialog(driver)).accounts,
  'POST /fedcm/canceldialog': (driver) => answer(driver, 'FedCm.dismissDialog'),

  async 'GET /fedcm/gettitle'(driver) {
    const { title, subtitle } = await currentDialog(driver);
    return { title, subtitle };
  },

  async 'POST /fedcm/selectaccount'(driver, body) {
    const { accountIndex } = read<{ accountIndex: number }>(body, { accountIndex: 'js-uint' });
    const { length } = (await currentDialog(driver)).accounts;
    if (accountIndex >= length)
      throw invalidArgument(`There is no account ${accountIndex}: the dialog has ${length}`);
    await answer(driver, 'FedCm.selectAccount', { accountIndex });
  },

  'POST /fedcm/clickdialogbutton': (driver, body) =>
    answer(driver, 'FedCm.clickDialogButton', read<Body>(body, { dialogButton: oneOf(BUTTONS) })),

  'POST /fedcm/setdelayenabled': ({ fedCm, contexts }, body) =>
    fedCm.enable(contexts.tab.id, read<{ enabled: boolean }>(body, { enabled: bool }).enabled),

  async 'POST /fedcm/resetcooldown'({ session, fedCm, contexts }) {
    await fedCm.enable(contexts.tab.id);
    await sendCdp(session, contexts.tab.id, 'FedCm.resetCooldown');
  },
};
