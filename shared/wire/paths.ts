/** Asking the relay whether a client's path leads to Tabwire's own files. */
import type { Call } from './peer.ts';

/** `url`: a `file:` URL is loaded. `read`: a file is read, or a folder with all that is in it. `write`: files are put in a folder. */
export type PathUse = 'url' | 'read' | 'write';

export const OWN_FILES = "Tabwire's own folder holds its secrets, and is closed to clients";

/** Served by the relay. */
export interface PathCalls {
  'path.reachesHome': Call<{ paths: string[]; use: PathUse }, boolean>;
}
