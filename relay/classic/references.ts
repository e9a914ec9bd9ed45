/** How elements, shadow roots, windows and frames appear in JSON. The pages' code shares it. */
export const ELEMENT = 'element-6066-11e4-a52e-4f735466cecf';
export const SHADOW_ROOT = 'shadow-6066-11e4-a52e-4f735466cecf';
export const WINDOW = 'window-fcc6-11e5-b4f8-330a88ab9d7f';
export const FRAME = 'frame-075b-4da1-b6ba-e579c2d3230a';

export const REFERENCE_KEYS = [ELEMENT, SHADOW_ROOT, FRAME, WINDOW] as const;
export type ReferenceKey = (typeof REFERENCE_KEYS)[number];

/** For a node that the frame never had, and for one that it no longer has. */
export const NODE_ERRORS = {
  [ELEMENT]: { noun: 'element', unknown: 'no such element', gone: 'stale element reference' },
  [SHADOW_ROOT]: { noun: 'shadow root', unknown: 'no such shadow root', gone: 'detached shadow root' },
} as const;
export type NodeKey = keyof typeof NODE_ERRORS;

export type ElementReference = { [ELEMENT]: string };
export type ShadowRootReference = { [SHADOW_ROOT]: string };
export type FrameReference = { [FRAME]: string };

export const elementReference = (id: string): ElementReference => ({ [ELEMENT]: id });
export const shadowRootReference = (id: string): ShadowRootReference => ({ [SHADOW_ROOT]: id });
