/** What Chrome writes when it cannot serve `--launch`, and the mend. No test with Chrome, as Debian's says neither. */
const ADVICE: [output: RegExp, mend: string][] = [
  [
    // https://developer.chrome.com/blog/remote-debugging-port
    /non-default data directory/,
    'Chrome cannot be launched for control with its default data folder. To use that profile, start Chrome yourself and leave out --launch.',
  ],
  [
    /No usable sandbox/,
    "The system denies this Chrome its sandbox, as Ubuntu 23.10 and later do for a downloaded one. Install Chrome's own package, or give this program an AppArmor profile that allows user namespaces.",
  ],
];

export function adviceFor(output: string): string | undefined {
  return ADVICE.find(([pattern]) => pattern.test(output))?.[1];
}
