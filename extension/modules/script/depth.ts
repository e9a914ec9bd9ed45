/**
 * Chrome drops an answer whose JSON nests 200 deep without a word, so no serialization may be allowed to get there.
 * Seen in Chrome 156; test: e2e/script/serialization.test.ts, "objects that nest too deep".
 */
import type { Protocol } from 'devtools-protocol';
import type { Script } from '../../../shared/protocol/index.ts';

/** What is left of the 200 levels after the envelope, the box and a last node with its shadow root. */
const JSON_LEVELS = 180;
const LEVELS_PER_OBJECT = 3;
export const MAX_OBJECT_DEPTH = JSON_LEVELS / LEVELS_PER_OBJECT;
/** Objects get at least this much at the first try, however deep the DOM may be. */
const MIN_OBJECT_DEPTH = 10;

/** How deep one try goes. Where that is less than the client asked for, reaching it is an error. */
export class Depth {
  readonly objects: number;
  readonly dom: number;
  readonly cutsObjects: boolean;
  readonly cutsDom: boolean;
  readonly options: Script.SerializationOptions;

  constructor(options: Script.SerializationOptions = {}, domLimit = Number.POSITIVE_INFINITY) {
    const { maxDomDepth = 0, includeShadowTree = 'none' } = options;
    const wantedObjects = options.maxObjectDepth ?? Number.POSITIVE_INFINITY;
    const wantedDom = maxDomDepth ?? Number.POSITIVE_INFINITY;
    const levelsPerNode = includeShadowTree === 'none' ? 3 : 5;
    const forDom = JSON_LEVELS - Math.min(wantedObjects, MIN_OBJECT_DEPTH) * LEVELS_PER_OBJECT;
    this.options = options;
    this.dom = Math.min(wantedDom, domLimit, Math.floor(forDom / levelsPerNode));
    this.objects = Math.min(
      wantedObjects,
      Math.floor((JSON_LEVELS - this.dom * levelsPerNode) / LEVELS_PER_OBJECT),
    );
    this.cutsObjects = this.objects < wantedObjects;
    this.cutsDom = this.dom < wantedDom;
  }

  /** A try that gives objects more room at the cost of the DOM, if there is any to give. */
  forDeeperObjects(): Depth | undefined {
    return this.dom > 0 ? new Depth(this.options, this.dom >> 1) : undefined;
  }

  /** `boxed`: the value is inside the injected script's array. */
  cdp(boxed: boolean): Protocol.Runtime.SerializationOptions {
    return {
      serialization: 'deep',
      maxDepth: this.objects + (boxed ? 1 : 0),
      additionalParameters: {
        maxNodeDepth: this.dom,
        includeShadowTree: this.options.includeShadowTree ?? 'none',
      },
    };
  }
}
