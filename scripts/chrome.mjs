/** Installs a browser when none is found: with apt as root on Debian, and else Chrome for Testing. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { downloadFolder, findChrome } from '../relay/chrome/find.ts';

function installWithApt() {
  // Ubuntu's "chromium" is only a way to the snap.
  const debian =
    existsSync('/etc/os-release') && /^ID="?debian"?$/m.test(readFileSync('/etc/os-release', 'utf8'));
  if (!debian || process.getuid?.() !== 0) return;
  console.error('No Chrome was found. Installing Chromium with apt…');
  const options = { stdio: 'inherit', env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } };
  spawnSync('apt-get', ['update', '-qq'], options);
  spawnSync(
    'apt-get',
    ['install', '-qq', '-y', '--no-install-recommends', 'chromium', 'fonts-liberation'],
    options,
  );
}

async function download() {
  const cacheDir = downloadFolder();
  console.error(`No Chrome was found. Downloading Chrome for Testing into ${cacheDir}…`);
  const { detectBrowserPlatform, install, resolveBuildId } = await import('@puppeteer/browsers');
  const buildId = await resolveBuildId('chrome', detectBrowserPlatform(), 'stable');
  await install({ browser: 'chrome', buildId, cacheDir });
}

if (!findChrome()) {
  try {
    installWithApt();
    if (!findChrome()) await download();
    console.error(`Installed ${findChrome()}.`);
  } catch (error) {
    console.error(
      `Could not install Chrome (${error.message}). Install it yourself, or set BROWSER_BIN to it.`,
    );
    process.exit(1);
  }
}
