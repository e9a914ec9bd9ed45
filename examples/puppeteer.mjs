import puppeteer from 'puppeteer-core';
import { addresses } from 'tabwire';

function fail({ message }) {
  console.error(message);
  process.exit(1);
}

const browserWSEndpoint = process.argv[2] ?? (await addresses().catch(fail)).bidi;
const browser = await puppeteer
  .connect({ browserWSEndpoint, protocol: 'webDriverBiDi', defaultViewport: null })
  .catch(fail);
for (const tab of await browser.pages()) console.log(tab.url());

const page = await browser.newPage();
await page.setContent('<input>');
await page.type('input', 'Hello from Tabwire');
console.log(await page.$eval('input', (input) => input.value));
await page.close();
await browser.disconnect();
