import type { Protocol } from 'devtools-protocol';
import type { Script } from '../../../shared/protocol/index.ts';
import { sharedIdOf } from '../../browser/nodes.ts';
import type { PageObject } from '../../browser/page-call.ts';
import type { Realm } from '../../browser/realm.ts';

export function deepOptions(
  options: Script.SerializationOptions = {},
): Protocol.Runtime.SerializationOptions {
  const { maxDomDepth = 0, maxObjectDepth, includeShadowTree = 'none' } = options;
  return {
    serialization: 'deep',
    maxDepth: Math.min(maxObjectDepth ?? 1000, 1000),
    additionalParameters: { maxNodeDepth: Math.min(maxDomDepth ?? 1000, 1000), includeShadowTree },
  };
}

interface CdpNode {
  backendNodeId: number;
  loaderId?: string;
  children?: Deep[];
  shadowRoot?: Deep | null;
}
type Deep = Protocol.Runtime.DeepSerializedValue;

export function fromDeep(realm: Realm, root: Deep): Script.RemoteValue {
  const prefix = crypto.randomUUID();
  const convert = ({ type, value, weakLocalObjectReference: reference }: Deep): object => {
    const remote: Record<string, unknown> = { type };
    if (reference !== undefined) remote.internalId = `${prefix}.${reference}`;
    if (value === undefined) return remote;
    if (['array', 'set', 'nodelist', 'htmlcollection'].includes(type)) remote.value = value.map(convert);
    else if (type === 'object' || type === 'map') {
      remote.value = (value as [Deep | string, Deep][]).map(([key, item]) => [
        typeof key === 'string' ? key : convert(key),
        convert(item),
      ]);
    } else if (type === 'window')
      remote.value = { context: realm.target.tab.browser.contextIdOf(value.context) };
    else if (type === 'node') {
      const {
        backendNodeId,
        loaderId = realm.frame?.loaderId,
        children,
        shadowRoot,
        ...rest
      } = value as CdpNode;
      if (loaderId) remote.sharedId = sharedIdOf(loaderId, backendNodeId);
      remote.value = {
        ...rest,
        children: children?.map(convert),
        shadowRoot: shadowRoot && convert(shadowRoot),
      };
    } else remote.value = value;
    return remote;
  };
  return convert(root) as Script.RemoteValue;
}

/** An object of a page as a remote value, without a handle. */
export async function serializeObject(
  { realm, objectId }: PageObject,
  options?: Script.SerializationOptions,
): Promise<Script.RemoteValue> {
  const { cdp } = realm.target;
  const { result } = await cdp.send('Runtime.callFunctionOn', {
    functionDeclaration: 'value => value',
    uniqueContextId: realm.id,
    arguments: [{ objectId }],
    serializationOptions: deepOptions(options),
  });
  if (result.objectId) await cdp.send('Runtime.releaseObject', { objectId: result.objectId });
  return fromDeep(realm, result.deepSerializedValue as Deep);
}
