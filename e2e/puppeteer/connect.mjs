/** Turns Puppeteer's `launch` into `connect`. */
import puppeteer from 'puppeteer-core';

/**
 * The suite gives each case a user context, which needs the link. Without it a case gets the default one, and
 * leaves no page or cookie behind. A case that asks for a user context itself still asks the browser.
 */
function lendDefaultContext(browser) {
  const create = browser.createBrowserContext.bind(browser);
  browser.createBrowserContext = async (options) => {
    const caller = new Error().stack.split('\n')[2];
    if (!caller.includes('mocha-utils')) return create(options);
    const context = browser.defaultBrowserContext();
    const before = await context.pages();
    context.close = async () => {
      for (const change of ['created', 'changed', 'destroyed']) context.removeAllListeners(`target${change}`);
      const opened = (await context.pages()).filter((page) => !before.includes(page));
      await Promise.allSettled(opened.map((page) => page.close()));
      await context.clearPermissionOverrides();
      await browser.connection.send('storage.deleteCookies', {});
    };
    return context;
  };
}

/** `chrome` holds the `goog:chromeOptions` of a remote end that launches. Without it, Chrome is running already. */
export function connectInsteadOfLaunch(url, chrome) {
  puppeteer.launch = async ({
    args = [],
    acceptInsecureCerts,
    defaultViewport,
    networkEnabled,
    protocolTimeout,
  }) => {
    // Our own rules keep every name on the loopback.
    const wanted = args.filter((arg) => !/^--host(-resolver)?-rules/.test(arg));
    const alwaysMatch = chrome && { 'goog:chromeOptions': { ...chrome, args: [...chrome.args, ...wanted] } };
    const browser = await puppeteer.connect({
      browserWSEndpoint: url,
      protocol: 'webDriverBiDi',
      capabilities: { alwaysMatch },
      acceptInsecureCerts,
      defaultViewport,
      networkEnabled,
      protocolTimeout,
    });
    if (!chrome) lendDefaultContext(browser);
    return browser;
  };
}
