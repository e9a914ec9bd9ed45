/** The name of the port from a frame guard to the worker. */
export const FRAME_GUARD_PORT = 'frame-guard';
