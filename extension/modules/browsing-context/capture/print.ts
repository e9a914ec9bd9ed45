import { BidiError } from '../../../../shared/errors.ts';
import type { BrowsingContext } from '../../../../shared/protocol/index.ts';
import type { Frame } from '../../../browser/frames/frame.ts';
import { CdpError } from '../../../cdp/errors.ts';
import { noPages, toCdpPageRanges } from './page-ranges.ts';

const inches = (centimetres: number): number => centimetres / 2.54;

export async function print(frame: Frame, params: BrowsingContext.PrintParameters): Promise<string> {
  const { background = false, orientation, scale = 1, shrinkToFit = true } = params;
  const { width = 21.59, height = 27.94 } = params.page ?? {};
  const { top = 1, bottom = 1, left = 1, right = 1 } = params.margin ?? {};
  const pageRanges = toCdpPageRanges(params.pageRanges ?? []);
  if (frame.parent)
    throw new BidiError(
      'unsupported operation',
      "Chrome prints only whole tabs. Print the tab, or open the frame's URL in one.",
    );
  try {
    const { data } = await frame.requireTarget().cdp.send('Page.printToPDF', {
      printBackground: background,
      landscape: orientation === 'landscape',
      paperWidth: inches(width),
      paperHeight: inches(height),
      marginTop: inches(top),
      marginBottom: inches(bottom),
      marginLeft: inches(left),
      marginRight: inches(right),
      preferCSSPageSize: !shrinkToFit,
      pageRanges,
      scale,
    });
    return data;
  } catch (error) {
    if (!(error instanceof CdpError)) throw error;
    if (/exceeds page count/i.test(error.message)) throw noPages();
    throw new BidiError('unsupported operation', `Chrome cannot print this: ${error.message}`);
  }
}
