/** Whether the document is just beginning, or began after `time`. */
export function isNewDocument(time: number): boolean {
  try {
    return !document.documentElement || performance.timeOrigin > time;
  } catch {
    return false;
  }
}
