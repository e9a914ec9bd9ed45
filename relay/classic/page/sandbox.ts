/** What the relay keeps in a document's sandbox, so that a command is one small call to Chrome. */
export interface Sandbox {
  /** The bridge and the modules of this folder, by name. */
  modules: Record<string, unknown>;
  /** For the nodes that call number `call` returns. Asking for one by its shared id would cost a round trip. */
  remember(call: number): (node: Node, index: number) => void;
  /** `key` is the call's number, a dot and the index. */
  recall(key: string): Node | undefined;
}

export function makeSandbox(maxNodes: number): Sandbox {
  const nodes = new Map<string, WeakRef<Node>>();
  return {
    modules: {},
    remember: (call) => (node, index) => {
      if (nodes.size >= maxNodes) nodes.clear();
      nodes.set(`${call}.${index}`, new WeakRef(node));
    },
    recall: (key) => nodes.get(key)?.deref(),
  };
}
