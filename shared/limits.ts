/** The largest message that a client may send or receive, in bytes. */
export const MAX_MESSAGE_BYTES = 128 * 1024 * 1024;

/** How deep the JSON of a command may nest. One level of a BiDi object value takes three. */
export const MAX_NESTING = 1000;

/** How many commands of one session may await their answers. */
export const MAX_PENDING_COMMANDS = 10_000;
