/** Virtual authenticators, each in the window that was current: https://w3c.github.io/webauthn/#sctn-automation */
import type { Protocol } from 'devtools-protocol';
import type { Schema } from '../../../shared/protocol/schema.ts';
import { sendCdp } from '../cdp.ts';
import type { Body, Driver, Routes } from '../driver.ts';
import { ClassicError, invalidArgument, isBidiError } from '../errors.ts';
import { bool, listOf, number, oneOf, orNull, read, text } from '../parameters.ts';

const PROTOCOLS: Record<string, Partial<Protocol.WebAuthn.VirtualAuthenticatorOptions>> = {
  'ctap1/u2f': { protocol: 'u2f' },
  ctap2: { protocol: 'ctap2', ctap2Version: 'ctap2_0' },
  ctap2_1: { protocol: 'ctap2', ctap2Version: 'ctap2_1' },
  ctap2_2: { protocol: 'ctap2', ctap2Version: 'ctap2_2' },
};
const TRANSPORTS = ['usb', 'nfc', 'ble', 'smart-card', 'hybrid', 'internal'];
/** CDP's option for each extension. */
const EXTENSIONS = new Map([
  ['largeBlob', 'hasLargeBlob'],
  ['credBlob', 'hasCredBlob'],
  ['minPinLength', 'hasMinPinLength'],
  ['prf', 'hasPrf'],
]);
/** The fields of a credential that are base64url here, and base64 in CDP. */
const BINARY = ['credentialId', 'privateKey', 'userHandle', 'largeBlob'];

export const WEBAUTHN_CAPABILITIES = Object.fromEntries(
  ['virtualAuthenticators', ...[...EXTENSIONS.keys()].map((name) => `extension:${name}`)].map((name) => [
    `webauthn:${name}`,
    true,
  ]),
);

const booleans = (...names: string[]): Record<string, Schema> =>
  Object.fromEntries(names.map((name) => [name, bool]));

/** Selenium for Python pads its base64url. */
function toBase64(name: string, value: string): string {
  if (!/^[\w-]*={0,2}$/.test(value)) throw invalidArgument(`${name} must be base64url`);
  return Buffer.from(value, 'base64url').toString('base64');
}

function convert(credential: object, how: (name: string, value: string) => string): Body {
  return Object.fromEntries(
    Object.entries(credential)
      .filter(([, value]) => value !== null)
      .map(([name, value]) => [name, BINARY.includes(name) ? how(name, value) : value]),
  );
}

async function send(driver: Driver, command: string, params: Body): Promise<object> {
  const { session } = driver;
  const top = await driver.enterWindow();
  // This turns the real authenticators of the tab off, so only adding a virtual one does it.
  if (command === 'addVirtualAuthenticator') await driver.unblocked(sendCdp(session, top, 'WebAuthn.enable'));
  return sendCdp(session, top, `WebAuthn.${command}`, params).catch((error: unknown) => {
    // Chrome does the rest of the checks. It knows the ids, and which options go together.
    throw isBidiError(error, 'unknown error') ? invalidArgument(error.message) : error;
  });
}

async function credentialsOf(driver: Driver, authenticatorId: string): Promise<Body[]> {
  const answer = await send(driver, 'getCredentials', { authenticatorId });
  return (answer as Protocol.WebAuthn.GetCredentialsResponse).credentials.map((credential) =>
    convert(credential, (_, value) => Buffer.from(value, 'base64').toString('base64url')),
  );
}

export const webAuthnRoutes: Routes = {
  async 'POST /webauthn/authenticator'(driver, body) {
    const {
      protocol,
      extensions = [],
      isUserConsenting = true,
      ...same
    } = read<{ protocol: string; extensions?: string[]; isUserConsenting?: boolean }>(
      body,
      { protocol: oneOf(Object.keys(PROTOCOLS)), transport: oneOf(TRANSPORTS) },
      {
        extensions: listOf(text),
        ...booleans('hasResidentKey', 'hasUserVerification', 'isUserConsenting', 'isUserVerified'),
        ...booleans('defaultBackupEligibility', 'defaultBackupState'),
      },
    );
    const options: Body = { ...same, ...PROTOCOLS[protocol], automaticPresenceSimulation: isUserConsenting };
    for (const name of extensions) {
      const option = EXTENSIONS.get(name);
      if (!option) {
        const known = [...EXTENSIONS.keys()].join(', ');
        throw new ClassicError(
          'unsupported operation',
          `The extension ${JSON.stringify(name)} is not one of ${known}`,
        );
      }
      options[option] = true;
    }
    const added = await send(driver, 'addVirtualAuthenticator', { options });
    // Chrome makes a passkey only in a tab that really shows, whatever is emulated.
    // Seen in Chrome 156; test: e2e/classic/selenium.test.ts, "a virtual authenticator makes".
    await driver.session.send('browsingContext.activate', { context: driver.contexts.tab.id });
    return (added as Protocol.WebAuthn.AddVirtualAuthenticatorResponse).authenticatorId;
  },

  async 'DELETE /webauthn/authenticator/{id}'(driver, _, authenticatorId) {
    // Removing one that the session does not have would pass in silence.
    await credentialsOf(driver, authenticatorId);
    await send(driver, 'removeVirtualAuthenticator', { authenticatorId });
  },

  async 'POST /webauthn/authenticator/{id}/credential'(driver, body, authenticatorId) {
    const given = read<Body>(
      body,
      { credentialId: text, isResidentCredential: bool, rpId: text, privateKey: text },
      {
        signCount: number({ integer: true, min: 0, max: 2 ** 31 - 1 }),
        userHandle: orNull(text),
        largeBlob: orNull(text),
        userName: text,
        userDisplayName: text,
        ...booleans('backupEligibility', 'backupState'),
      },
    );
    await send(driver, 'addCredential', {
      authenticatorId,
      credential: { signCount: 0, ...convert(given, toBase64) },
    });
  },

  'GET /webauthn/authenticator/{id}/credentials': (driver, _, id) => credentialsOf(driver, id),

  async 'DELETE /webauthn/authenticator/{id}/credentials'(driver, _, authenticatorId) {
    await send(driver, 'clearCredentials', { authenticatorId });
  },

  async 'DELETE /webauthn/authenticator/{id}/credentials/{credential}'(driver, _, authenticatorId, id) {
    await send(driver, 'removeCredential', {
      authenticatorId,
      credentialId: toBase64('The credential id', id),
    });
  },

  async 'POST /webauthn/authenticator/{id}/credentials/{credential}/props'(
    driver,
    body,
    authenticatorId,
    id,
  ) {
    await send(driver, 'setCredentialProperties', {
      ...read<Body>(body, {}, booleans('backupEligibility', 'backupState')),
      authenticatorId,
      credentialId: toBase64('The credential id', id),
    });
  },

  async 'POST /webauthn/authenticator/{id}/uv'(driver, body, authenticatorId) {
    await send(driver, 'setUserVerified', { ...read<Body>(body, { isUserVerified: bool }), authenticatorId });
  },
};
