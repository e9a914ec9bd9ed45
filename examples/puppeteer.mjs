import puppeteer from 'puppeteer-core';

const browser = await puppeteer.connect({
  browserWSEndpoint: process.argv[2],
  protocol: 'webDriverBiDi',
  defaultViewport: null,
});
for (const tab of await browser.pages()) console.log(tab.url());

const page = await browser.newPage();
await page.setContent('<input>');
await page.type('input', 'Hello from Tabwire');
console.log(await page.$eval('input', (input) => input.value));
await page.close();
await browser.disconnect();
