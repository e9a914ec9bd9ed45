import assert from 'node:assert/strict';
import { Builder, By, type WebDriver } from 'selenium-webdriver';
import { trial } from './measure.ts';
import { CELLS, FETCHED, FIELDS, FORM_TITLE, formPage, heavyPage, RESOURCES, tablePage } from './pages.ts';
import { startDriver, startTabwire } from './sides.ts';
import type { Suite } from './suite.ts';

export const selenium: Suite<WebDriver> = {
  title: 'Selenium',
  peer: 'ChromeDriver',
  async start(side, cleanup, headed) {
    const { url, capabilities } =
      side === 'peer'
        ? await startDriver(cleanup, headed)
        : { url: (await startTabwire(cleanup, [], headed)).relay.httpUrl, capabilities: {} };
    const driver = await new Builder()
      .disableEnvironmentOverrides()
      .usingServer(url)
      .withCapabilities({ browserName: 'chrome', ...capabilities })
      .build();
    cleanup.add(() => driver.quit());
    return driver;
  },
  rows: {
    'selenium:form': {
      label: 'Clear and type into three fields, click, read the title',
      target: 0.7,
      repetitions: 15,
      async prepare(driver, server) {
        await driver.get(formPage(server));
        return trial({
          before: () => driver.executeScript('document.title = ""'),
          async run() {
            for (const [id, text] of Object.entries(FIELDS)) {
              const field = await driver.findElement(By.id(id));
              await field.clear();
              await field.sendKeys(text);
            }
            await driver.findElement(By.css('button')).click();
            return driver.getTitle();
          },
          check: (title) => assert.equal(title, FORM_TITLE),
        });
      },
    },

    'selenium:text': {
      label: '`getText` of 50 cells',
      target: 0.7,
      repetitions: 15,
      async prepare(driver, server) {
        await driver.get(tablePage(server));
        return trial({
          async run() {
            const texts: string[] = [];
            for (const cell of await driver.findElements(By.css('td'))) texts.push(await cell.getText());
            return texts;
          },
          check: (texts) => assert.deepEqual(texts, CELLS),
        });
      },
    },

    'selenium:load': {
      label: `Load a page of ${RESOURCES} uncached resources`,
      target: 1,
      repetitions: 15,
      async prepare(driver, server) {
        const next = heavyPage(server);
        return trial({
          run: () => driver.get(next()),
          check: async () => assert.equal(await driver.executeScript(`return ${FETCHED}`), RESOURCES),
        });
      },
    },
  },
};
