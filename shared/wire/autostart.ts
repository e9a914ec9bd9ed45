/** How the extension has Chrome start a relay: one native message, and its answer. */

/** An extension's id follows from its folder, so each `TABWIRE_HOME` has a host of its own. */
export const hostName = (extensionId: string): string => `tabwire.${extensionId}`;

export interface HostReply {
  /** Why there is no relay. Absent if one is running now, whoever started it. */
  failure?: string;
}
