import { BidiError } from '../../../shared/errors.ts';
import type { Input } from '../../../shared/protocol/index.ts';
import type { Frame } from '../../browser/frames/frame.ts';
import { inUtilityWorld } from '../../browser/frames/geometry.ts';
import { resolveNode } from '../../browser/frames/nodes.ts';
import { callInPage, objectFromPage, type PageObject } from '../../browser/frames/page-call.ts';
import { CdpError } from '../../cdp/errors.ts';
import { cancelSelection, clearSelection, describeInput, selectedFile } from '../../page/input/files.ts';
import type { InputCommand } from './input-command.ts';

type FileInput = PageObject<HTMLInputElement>;

/** Whether the input has just these files already. A file that a script made has no path, and so differs. */
async function hasSelected(input: FileInput, count: number, paths: Set<string>): Promise<boolean> {
  if (count !== paths.size) return false;
  const { realm } = input;
  const selected = await Promise.all(
    Array.from({ length: count }, async (_, index) => {
      using file = await objectFromPage(realm, selectedFile, input, index);
      return file && (await realm.target.cdp.send('DOM.getFileInfo', { objectId: file.objectId })).path;
    }),
  );
  return [...paths].every((path) => selected.includes(path));
}

async function explain(error: unknown): Promise<never> {
  if (!(error instanceof CdpError)) throw error;
  throw new BidiError(
    'unsupported operation',
    (await chrome.extension.isAllowedFileSchemeAccess())
      ? `Chrome did not set the files: ${error.message}`
      : 'Chrome lets Tabwire set files only with "Allow access to file URLs". Turn it on under Details at chrome://extensions.',
  );
}

export async function setFiles(
  frame: Frame,
  { element, files }: Input.SetFilesParameters,
  command: InputCommand,
): Promise<void> {
  await frame.tab.browser.policy.checkPaths(files, 'read');
  await frame.ready(command.signal);
  using input = await inUtilityWorld(frame, (realm) =>
    resolveNode<HTMLInputElement>(realm, element.sharedId),
  );
  const { realm, objectId } = input;
  const found = await callInPage(realm, describeInput, input);
  if (!found) throw new BidiError('no such element', 'The node is not an element');
  const refusal =
    (!found.takesFiles && 'is not an <input type="file">') ||
    (found.disabled && 'is disabled') ||
    (files.length > 1 &&
      !found.multiple &&
      `has no "multiple" attribute, so it cannot take ${files.length} files`);
  if (refusal) throw new BidiError('unable to set file input', `The element ${refusal}`);

  const unchanged = await hasSelected(input, found.count, new Set(files)).catch(explain);
  command.signal.throwIfAborted();
  command.unsent = 0;
  if (unchanged) await callInPage(realm, cancelSelection, input);
  // Chrome ignores an empty list.
  // Seen in Chrome 156; test: e2e/input/files.test.ts, "selects files that a cross-site frame can read".
  else if (!files.length) await callInPage(realm, clearSelection, input);
  else await realm.target.cdp.send('DOM.setFileInputFiles', { objectId, files }).catch(explain);
}
