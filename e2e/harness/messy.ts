import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { removeFolder, temporaryFolder } from './processes.ts';

export const PDF =
  '%PDF-1.1\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj\n' +
  '3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 99 99]>>endobj\ntrailer<</Root 1 0 R>>\n';

function contentScript() {
  const host = document.createElement('div');
  const hidden = host.attachShadow({ mode: 'closed' });
  const frame = Object.assign(document.createElement('iframe'), { src: chrome.runtime.getURL('frame.html') });
  const intrude = () => document.documentElement.append(frame);
  addEventListener('focusin', intrude, { once: true });
  addEventListener('intrude', intrude);
  addEventListener('intrude-hidden', () => {
    hidden.append(frame);
    document.documentElement.append(host);
  });
  addEventListener('leave', () => frame.remove());
}

/**
 * An extension that acts like a password manager: it puts a frame of its own in the page when a field gets the
 * focus, or on the window events `intrude` and `intrude-hidden`, and takes it out on `leave`.
 */
export function intruderExtension() {
  const path = temporaryFolder('intruder');
  const manifest = {
    manifest_version: 3,
    name: 'Intruder',
    version: '1',
    content_scripts: [{ matches: ['http://*/*'], js: ['content.js'], run_at: 'document_start' }],
    web_accessible_resources: [{ resources: ['frame.html'], matches: ['http://*/*'] }],
  };
  writeFileSync(join(path, 'manifest.json'), JSON.stringify(manifest));
  writeFileSync(join(path, 'content.js'), `(${contentScript})()`);
  writeFileSync(join(path, 'frame.html'), '<p>Fill in your password?');
  return { path, remove: () => removeFolder(path) };
}
