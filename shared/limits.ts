/** The largest message that a client may send or receive, in bytes. */
export const MAX_MESSAGE_BYTES = 128 * 1024 * 1024;

/** How many WebSocket frames a command may come in: enough for the largest one in frames of 1 KiB. */
export const MAX_MESSAGE_FRAMES = MAX_MESSAGE_BYTES / 1024;

/** How deep the JSON of a command may nest. One level of a BiDi object value takes three. */
export const MAX_NESTING = 300;

/** How many commands of one session may await their answers. */
export const MAX_PENDING_COMMANDS = 10_000;

/** How much text the commands that one session has pending may hold together. */
export const MAX_PENDING_BYTES = 2 * MAX_MESSAGE_BYTES;

/** How far a client may fall behind in reading before its connection is dropped. */
export const MAX_UNREAD_BYTES = MAX_MESSAGE_BYTES;

/** The most that an extension's archive may hold once unpacked. */
export const MAX_ARCHIVE_BYTES = 256 * 1024 * 1024;
export const MAX_ARCHIVE_ENTRIES = 20_000;
