/** The files that the relay writes for the extension, which cannot. */
import type { Call } from './peer.ts';

/** Served by the relay. */
export interface FileCalls {
  /** Makes a file for a screencast, with a name of the relay's choosing, in `folder` or in a temporary one. */
  'file.create': Call<{ extension: 'webm' | 'mp4'; folder?: string }, { path: string }>;
  /** Only to a path from `file.create`. Appends keep their order. */
  'file.append': Call<{ path: string; base64: string }>;
  'file.close': Call<{ path: string }>;
}
