/** A module bundled for a page: the text of an expression whose value is its exports (see `build.mjs`). */
declare module '*?page' {
  const source: string;
  export default source;
}
