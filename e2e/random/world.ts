/** The user's own Chrome, with the sites, the files and the bystander's tab that random sessions meet. */
import assert from 'node:assert';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { startChrome } from '../harness/chrome.ts';
import { PDF } from '../harness/messy.ts';
import { openPanel } from '../harness/panel.ts';
import { removeFolder, temporaryFolder, until } from '../harness/processes.ts';
import { startRelay } from '../harness/relay.ts';
import { startServer } from '../harness/server.ts';
import { startUntrustedServer } from '../harness/tls.ts';

function urlsOf(server, untrusted, files, home, ownPage) {
  const plain = server.page('<input autofocus><button>go</button><input type=file>', { host: 'a.test' });
  const other = server.page('<p>other</p>', { host: 'b.test' });
  const worker = server.page('console.log({})', { host: 'a.test', type: 'text/javascript' });
  const onA = (html, options = {}) => server.page(html, { host: 'a.test', ...options });
  const local = join(files, 'page.html');
  writeFileSync(local, '<p>local</p><iframe></iframe>');
  const secrets = pathToFileURL(join(home, 'secrets.json')).href;
  return {
    plain,
    other,
    fragment: `${plain}#x`,
    frames: onA(`<iframe src="${other}"></iframe><iframe srcdoc=x></iframe><iframe></iframe>`),
    popup: onA(`<script>open('${other}')</script>`),
    alert: onA('<script>alert(1)</script>'),
    guarded: onA('<script>onbeforeunload = (event) => event.preventDefault()</script>'),
    worker: onA(`<script>new Worker('${worker}')</script>`),
    restless: onA(`<script>location = '${other}'</script>`),
    strict: onA('<iframe></iframe>', {
      headers: { 'content-security-policy': "default-src 'none'; sandbox" },
    }),
    redirect: server.route((_, response) => response.writeHead(302, { location: other }).end()),
    slow: server.route((_, response) => void setTimeout(() => response.end('slow'), 400)),
    broken: server.route((_, response) => response.destroy()),
    empty: onA('', { status: 204 }),
    download: onA('x', { type: 'application/octet-stream' }),
    pdf: onA(PDF, { type: 'application/pdf' }),
    untrusted: untrusted.url,
    blank: 'about:blank',
    blankFragment: 'about:blank#x',
    blankQuery: 'about:blank?x#y',
    srcdoc: 'about:srcdoc#x',
    relative: '#y',
    nothing: '',
    data: 'data:text/html,<iframe></iframe>',
    dataFragment: 'data:text/html,<iframe></iframe>#x',
    badData: 'data:',
    blob: `blob:${new URL(plain).origin}/0`,
    opaqueBlob: 'blob:null/0',
    filesystem: `filesystem:${new URL(plain).origin}/temporary/x`,
    script: 'javascript:void 0',
    source: `view-source:${plain}`,
    file: pathToFileURL(local).href,
    secrets,
    secretsSource: `view-source:${secrets}`,
    own: new URL('pairing.json', ownPage).href,
    version: 'chrome://version/',
    aboutVersion: 'about:version',
    quit: 'chrome://quit',
    browserCrash: 'about:inducebrowsercrashforrealz',
    unknownScheme: 'no-such-scheme://x',
  };
}

/** What a page can tell of being driven, changed or held up. */
function observe() {
  return fetch(location.href, { cache: 'no-store' }).then(({ status }) => ({
    status,
    document: window.mark,
    input: window.input,
    url: location.href,
    entries: history.length,
    timezone: Intl.DateTimeFormat().resolvedOptions().timeZone,
    agent: navigator.userAgent,
    language: navigator.language,
    touch: navigator.maxTouchPoints,
    ratio: devicePixelRatio,
    dark: matchMedia('(prefers-color-scheme: dark)').matches,
    online: navigator.onLine,
    notifications: Notification.permission,
  }));
}

export async function startWorld({ link }) {
  const [profile, files] = [temporaryFolder('profile'), temporaryFolder('files')];
  const [server, untrusted] = await Promise.all([startServer(), startUntrustedServer()]);
  const relay = await startRelay({ args: link ? ['--link', '--user-data-dir', profile] : [] });
  const script = `mark = Math.random(); input = 0;
    for (const type of ['keydown', 'pointerdown', 'wheel']) addEventListener(type, () => input++)`;
  const bystanderUrl = server.page(`<title>Mine</title><script>${script}</script>`, {
    host: 'bystander.test',
  });
  // With no dialog for the link, downloads would otherwise go to the real home.
  const env = { HOME: files, XDG_CONFIG_HOME: files };
  const args = ['--silent-debugger-extension-api'];
  const chrome = await startChrome({ home: relay.home, profile, urls: [bystanderUrl], args, env });
  async function stop() {
    await Promise.all([chrome.stop(), relay.stop(), server.stop(), untrusted.stop()]);
    for (const folder of [profile, files]) removeFolder(folder);
  }
  let bystander, panel, before;
  try {
    bystander = (await chrome.findTarget(({ title }) => title === 'Mine')).targetId;
    panel = await openPanel(chrome);
    before = await chrome.inTarget(bystander, observe);
  } catch (error) {
    await stop();
    throw error;
  }
  const kept = [bystander, panel.targetId];
  const pages = async () =>
    (await chrome.cdp('Target.getTargets')).targetInfos.filter(({ type }) => type === 'page');

  return {
    chrome,
    relay,
    panel,
    files,
    bystander,
    /** The user's tabs, which a session is never told to use. */
    kept,
    urls: urlsOf(server, untrusted, files, relay.home, panel.url),

    /** For when every session has ended. */
    async assertAsBefore() {
      assert.equal(chrome.child.signalCode ?? chrome.child.exitCode, null, 'Chrome has died');
      let left;
      await until(async () => {
        const attached = (await pages()).filter((page) => page.attached && page.targetId !== panel.targetId);
        const rules = await chrome.inWorker(() => globalThis.chrome.declarativeNetRequest.getSessionRules());
        left = [...attached.map(({ url }) => url), ...rules];
        return !left.length;
      }).catch(() => assert.fail(`Left attached or set: ${JSON.stringify(left)}`));
      let now;
      const same = async () =>
        JSON.stringify((now = await chrome.inTarget(bystander, observe))) === JSON.stringify(before);
      await until(same).catch(() => assert.deepEqual(now, before, "The bystander's tab has changed"));
    },

    async reset() {
      await panel.resume();
      await panel.setScope('all');
      // Chrome forgets a request to close a tab that is navigating.
      await until(async () => {
        const others = (await pages()).filter(({ targetId }) => !kept.includes(targetId));
        await Promise.allSettled(
          others.map(({ targetId }) => chrome.cdp('Target.closeTarget', { targetId })),
        );
        return !others.length;
      });
    },

    stop,
  };
}
