const { url } = require('./settings.json');

/** The cases expect a new profile, where their worker has yet to be installed. */
async function forgetServiceWorkers(context) {
  const origins = new Set(context.serviceWorkers().map((worker) => new URL(worker.url()).origin));
  const page = context.pages().at(-1);
  for (const origin of page ? origins : []) {
    if (!origin.startsWith('http')) continue;
    const cdp = await context.newCDPSession(page);
    await cdp.send('Storage.clearDataForOrigin', { origin, storageTypes: 'service_workers' });
  }
}

/** Each case gets a new page in the browser's default context, which is the only one without the link. */
module.exports = {
  browser: [
    async ({ playwright }, use) => {
      const browser = await playwright.chromium.connectOverCDP(url);
      await use(browser);
      await browser.close();
    },
    { scope: 'worker' },
  ],

  context: async ({ browser }, use) => {
    const [context] = browser.contexts();
    const before = context.pages();
    await use(context);
    context.setDefaultTimeout(0);
    context.setDefaultNavigationTimeout(undefined);
    await forgetServiceWorkers(context);
    await Promise.all(context.pages().map((page) => before.includes(page) || page.close()));
    await context.clearCookies();
  },

  page: async ({ context }, use) => {
    const page = await context.newPage();
    await page.setViewportSize({ width: 1280, height: 720 });
    await use(page);
  },
};
