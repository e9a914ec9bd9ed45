import type { Body, Driver, Routes } from '../driver.ts';
import { ClassicError } from '../errors.ts';
import { finding, rendering, state } from '../page-calls/page-modules.ts';
import { oneOf, read, text } from '../parameters.ts';
import {
  type ElementReference,
  elementReference,
  type ShadowRootReference,
  shadowRootReference,
} from '../references.ts';

const STRATEGIES = ['css selector', 'link text', 'partial link text', 'tag name', 'xpath'] as const;

type Root = ElementReference | ShadowRootReference | null;

async function find(driver: Driver, body: Body, root: Root, all: boolean): Promise<ElementReference[]> {
  const { using, value } = read<{ using: (typeof STRATEGIES)[number]; value: string }>(body, {
    using: oneOf(STRATEGIES),
    value: text,
  });
  const search = async (): Promise<ElementReference[]> => {
    const frame = await driver.enterFrame();
    return using === 'link text' || using === 'partial link text'
      ? driver.call(frame, rendering.linksWithText, root, value, using === 'partial link text')
      : driver.call(frame, finding.find, root, using, value, all);
  };
  const found = await driver.implicitly(search, ({ length }) => length > 0);
  if (all || found.length) return found;
  throw new ClassicError('no such element', `No element matches the ${using} ${JSON.stringify(value)}`);
}

const findOne = async (driver: Driver, body: Body, root: Root): Promise<ElementReference | undefined> =>
  (await find(driver, body, root, false))[0];

export const findRoutes: Routes = {
  'POST /element': (driver, body) => findOne(driver, body, null),
  'POST /elements': (driver, body) => find(driver, body, null, true),
  'POST /element/{id}/element': (driver, body, id) => findOne(driver, body, elementReference(id)),
  'POST /element/{id}/elements': (driver, body, id) => find(driver, body, elementReference(id), true),
  'POST /shadow/{id}/element': (driver, body, id) => findOne(driver, body, shadowRootReference(id)),
  'POST /shadow/{id}/elements': (driver, body, id) => find(driver, body, shadowRootReference(id), true),
  'GET /element/active': async (driver) => driver.call(await driver.enterFrame(), finding.activeElement),

  async 'GET /element/{id}/shadow'(driver, _, id) {
    const frame = await driver.enterFrame();
    const root = await driver.unblocked(
      driver.pages.shadowRootOf(frame, state.shadowHost, elementReference(id)),
    );
    if (!root) throw new ClassicError('no such shadow root', 'The element has no shadow root');
    return root;
  },
};
