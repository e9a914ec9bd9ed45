import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ProcessGroup } from './process.ts';
import { type RemoteEnd, type Side, startRemoteEnd } from './remote-end.ts';
import type { CaseResult, FileResult } from './results.ts';

const HERE = fileURLToPath(new URL('.', import.meta.url));

const HOST_RULES = [
  'MAP nonexistent.*.test ^NOTFOUND',
  'MAP *.test 127.0.0.1',
  'MAP *.test. 127.0.0.1',
  'MAP * ^NOTFOUND',
  'EXCLUDE localhost',
  'EXCLUDE 127.0.0.1',
];

/** The same for every side. */
const CHROME_ARGS = [
  '--headless',
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  `--host-resolver-rules=${HOST_RULES.join(', ')}`,
  // The key of WPT's test certificate.
  '--ignore-certificate-errors-spki-list=9cAz+9IkfB5eNjE005taHs+0OZkHahOazSQq3xQqQHo=',
  '--disable-popup-blocking',
  '--disable-gpu',
  // Chrome's own address bar pages, which cost a renderer for each window.
  '--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,PreloadTopChromeWebUI',
];

/** ChromeDriver's profile grants geolocation, and the permission tests start from Chrome's own "ask". */
const CHROME_PREFS = { 'profile.default_content_setting_values.geolocation': 3 };

/** Such a test asserts that a tab is hidden or has no focus, which `keepTabsActive` is there to prevent. */
const SEES_BACKGROUND =
  /get_visibility_state|get_document_focus|assert_document_status|document_hidden|hasFocus/;

export interface RunOptions {
  checkout: string;
  against: Side;
  /** A pytest `-k` expression. */
  keyword?: string;
  /** Seconds that a case may take. */
  timeout: number;
  /** Multiplies the waits of the tests themselves. */
  patience: number;
  verbose?: boolean;
}

type Message = { planned: string[] } | ({ name: string } & CaseResult);

/** Runs WPT files. As in WPT's own runner, each file gets a new pytest process and a new session. */
export class Runner {
  readonly #options: RunOptions;
  readonly #scratch = mkdtempSync(join(tmpdir(), 'wpt-'));
  readonly #groups = new Set<ProcessGroup>();
  /** Remote ends that hold no session. */
  readonly #idle: RemoteEnd[] = [];
  readonly #pages: Promise<unknown>;
  #closed = false;

  constructor(options: RunOptions) {
    this.#options = options;
    this.#pages = this.#python('pages.py', [])
      .printed(/^(\{.*\})$/)
      .then(JSON.parse);
  }

  async run(file: string): Promise<FileResult> {
    await this.#pages;
    const start = performance.now();
    const cases: FileResult['cases'] = {};
    while (await this.#runRest(file, cases));
    return { seconds: Math.round((performance.now() - start) / 100) / 10, cases };
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all([...this.#groups].map((group) => this.#stop(group)));
    rmSync(this.#scratch, { recursive: true, force: true, maxRetries: 10 });
  }

  /** Adds results to `cases` until the file ends or a case hangs. Says whether any case is left. */
  async #runRest(file: string, cases: FileResult['cases']): Promise<boolean> {
    const { against, keyword, timeout, verbose } = this.#options;
    this.#assertOpen();
    const remote = this.#idle.pop() ?? startRemoteEnd(against, this.#scratch, CHROME_ARGS, verbose);
    this.#groups.add(remote.process);
    const config = await this.#writeConfig(await remote.port, file);
    const args = [Object.keys(cases).length, timeout, `tests/${file}`, ...(keyword ? ['-k', keyword] : [])];
    const pytest = this.#python('cases.py', args.map(String), { WDSPEC_CONFIG_FILE: config });

    // The plugin times each case. This catches a hang outside one, such as in ending the session.
    const watchdog = setTimeout(() => void pytest.stop(), (2 * timeout + 30) * 1000);
    let left: string[] | undefined;
    let hung = false;
    for await (const line of pytest.lines(3)) {
      watchdog.refresh();
      const message = JSON.parse(line) as Message;
      if ('planned' in message) {
        left = message.planned;
        continue;
      }
      const { name, ...result } = message;
      cases[name] = result;
      left?.shift();
      hung = result.status === 'timeout';
    }
    clearTimeout(watchdog);
    await this.#stop(pytest);
    this.#assertOpen();

    if (!left || /error during collection|Wrong expression/.test(pytest.output)) {
      throw new Error(`pytest could not load ${file}:\n${pytest.output}`);
    }
    const lost = hung ? undefined : left.shift();
    if (lost) cases[lost] = { status: 'fail', text: `pytest ended during this case:\n${pytest.output}` };
    // After a failure a browser may be left over, and only stopping the remote end is sure to end it.
    const clean = Object.values(cases).every(({ status }) => status === 'pass');
    if (clean && remote.process.running) this.#idle.push(remote);
    else await this.#stop(remote.process);
    return left.length > 0;
  }

  async #writeConfig(port: number, file: string): Promise<string> {
    const path = join(this.#scratch, `${port}.json`);
    const binary = process.env.BROWSER_BIN;
    const { against, checkout } = this.#options;
    const looksAtBackground = SEES_BACKGROUND.test(
      readFileSync(join(checkout, 'webdriver/tests', file), 'utf8'),
    );
    const own = against === 'own-chrome' &&
      looksAtBackground && { 'tabwire:options': { keepTabsActive: false } };
    const config = {
      host: '127.0.0.1',
      port,
      capabilities: { 'goog:chromeOptions': { args: CHROME_ARGS, prefs: CHROME_PREFS, binary }, ...own },
      target_platform: process.platform === 'darwin' ? 'mac' : process.platform,
      timeout_multiplier: this.#options.patience,
      wptserve: await this.#pages,
      browser: {},
      webdriver: {},
    };
    writeFileSync(path, JSON.stringify(config));
    return path;
  }

  #python(script: string, args: string[], env?: Record<string, string>): ProcessGroup {
    this.#assertOpen();
    const { checkout, verbose } = this.#options;
    const group = new ProcessGroup(['python3', join(HERE, script), ...args], {
      cwd: join(checkout, 'webdriver'),
      env: {
        PYTHONPATH: [checkout, HERE].join(delimiter),
        PYTHONHASHSEED: '0',
        PYTEST_DISABLE_PLUGIN_AUTOLOAD: '1',
        TMPDIR: this.#scratch,
        ...env,
      },
      verbose: verbose && script === 'cases.py',
    });
    this.#groups.add(group);
    return group;
  }

  async #stop(group: ProcessGroup): Promise<void> {
    await group.stop();
    this.#groups.delete(group);
  }

  #assertOpen(): void {
    if (this.#closed) throw new Error('The run was stopped.');
  }
}
