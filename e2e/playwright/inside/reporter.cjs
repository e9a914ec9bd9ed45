const { appendFileSync, writeFileSync } = require('node:fs');
const { stripVTControlCharacters } = require('node:util');
const { list, out } = require('./settings.json');

const nameOf = (test) => test.titlePath().filter(Boolean).join(' › ');

/** Writes each result as it comes, so that a run can be taken up again. */
module.exports = class {
  printsToStdio() {
    return true;
  }

  onBegin(_, suite) {
    if (list) writeFileSync(list, JSON.stringify(suite.allTests().map(nameOf)));
  }

  onError(error) {
    console.error(error.message);
  }

  onTestEnd(test, { status: real, duration: ms, errors }) {
    if (real === 'interrupted' || (real === 'skipped' && test.expectedStatus !== 'skipped')) return;
    // A case that Playwright expects to fail on Chromium says nothing of the endpoint.
    const status = test.expectedStatus !== 'passed' ? 'skipped' : real === 'passed' ? real : 'failed';
    const error = stripVTControlCharacters(errors.map(({ message }) => message).join('\n')).slice(0, 1500);
    appendFileSync(out, `${JSON.stringify({ name: nameOf(test), status, ms, error })}\n`);
    if (status === 'failed') console.error(`failed: ${nameOf(test)}`);
  }
};
