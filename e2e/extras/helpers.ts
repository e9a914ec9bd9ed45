/** A function that sends raw CDP to a context, or to another `session`, and resolves with CDP's result. */
export async function rawCdp(driver, context = driver.context) {
  const { session: own } = await driver.send('goog:cdp.getSession', { context });
  const send = async (method, params = {}, session = own) =>
    (await driver.send('goog:cdp.sendCommand', { method, params, session })).result;
  return Object.assign(send, { session: own });
}
