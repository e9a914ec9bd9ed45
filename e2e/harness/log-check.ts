/** Runs before each test file. An unexpected error in a log fails the test during which it happened. */
import { afterAll, afterEach, expect } from 'vitest';
import { loggedErrors } from './relay.ts';

const check = () => expect(loggedErrors.splice(0), 'unexpected errors in the log').toEqual([]);

// Hooks that are added first run last, so this also sees what a test's clean-up causes.
afterEach(check);
afterAll(check);
