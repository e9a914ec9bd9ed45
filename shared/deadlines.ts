/** Every time limit that a user can meet, in milliseconds. The table in `docs/deadlines.md` is tested against it. */
export const DEADLINES = {
  // Sessions
  /** Longer than the 30 s after which an alarm restarts a stopped worker. */
  extensionArrival: 35_000,
  extensionAnswer: 30_000,
  pairing: 10_000,
  chromeStart: 60_000,
  chromeQuit: 5000,
  chromeSilence: 60_000,
  sessionCleanup: 2000,
  sessionClose: 10_000,
  // The link
  linkAllow: 60_000,
  linkCheck: 10_000,
  profileRaise: 3000,
  // Pages
  pageResponse: 8000,
  realmCreation: 10_000,
  tabInUse: 5000,
  otherTab: 700,
  foreignFrame: 1000,
  eventSerialization: 5000,
  // Commands
  inputEvent: 30_000,
  inputPrompt: 3000,
  firstPaint: 10_000,
  dragStart: 1000,
  screenshot: 30_000,
  accessibilityQuery: 30_000,
  markdownFrame: 5000,
  tabDrag: 5000,
  windowState: 3000,
  orphanedRequest: 10_000,
  bluetoothAnswer: 10_000,
  // The CDP endpoint
  cdpListing: 1000,
  cdpHold: 5000,
  // Starting the relay
  doctorWait: 4000,
  autostartArrival: 15_000,
  autostartLinger: 3000,
  autostartWait: 10_000,
} as const;

/** A deadline as messages give it. */
export const inSeconds = (ms: number): string => `${ms / 1000} s`;
