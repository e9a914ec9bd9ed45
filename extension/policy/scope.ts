/** Which of the user's tabs exist for Tabwire. The others are kept out of the model altogether. */
export interface TabScope {
  /** Whether the user has limited Tabwire to some tabs. */
  readonly restricted: boolean;
  includes(tabId: number): boolean;
  /** Called for a tab that a client opens. */
  include(tabId: number): void;
  on(name: 'changed', listener: () => void): () => void;
}
