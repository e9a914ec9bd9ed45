import { expect, test } from 'vitest';
import { loadFailure } from './installed.ts';

test.each([
  [
    'Method not available.',
    'Chrome/148.0.1.2',
    'unsupported operation',
    /Chrome 149 or later, and this is 148/,
  ],
  ['Manifest file is missing', 'Chrome/148.0.1.2', 'invalid web extension', /Manifest file/],
  ['Manifest file is missing', 'Chrome/156.0.1.2', 'invalid web extension', /Manifest file/],
])('"%s" from %s is %s', (text, product, code, message) => {
  expect(loadFailure(new Error(text), product)).toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});
