export const DEFAULT_PORT = 9444;

/** Neither Chrome nor Node's `fetch` connects to these: the Fetch standard's "bad ports". */
const BLOCKED = new Set([
  1, 7, 9, 11, 13, 15, 17, 19, 20, 21, 22, 23, 25, 37, 42, 43, 53, 69, 77, 79, 87, 95, 101, 102, 103, 104,
  109, 110, 111, 113, 115, 117, 119, 123, 135, 137, 139, 143, 161, 179, 389, 427, 465, 512, 513, 514, 515,
  526, 530, 531, 532, 540, 548, 554, 556, 563, 587, 601, 636, 989, 990, 993, 995, 1719, 1720, 1723, 2049,
  3659, 4045, 4190, 5060, 5061, 6000, 6566, 6665, 6666, 6667, 6668, 6669, 6679, 6697, 10080,
]);

/** Returns `port`, unless the extension could never reach it. `source` says where it is from. */
export function checkPort(port: number, source: string): number {
  if (!BLOCKED.has(port)) return port;
  throw new Error(`${source} is ${port}, a port that browsers refuse to connect to. Choose another.`);
}

/** Port 0 stands for any free port. */
export function parsePort(text: string, source: string): number {
  if (/^\d+$/.test(text.trim()) && Number(text) < 65536) return checkPort(Number(text), source);
  throw new Error(`${source} must be a number from 0 to 65535, not ${JSON.stringify(text)}.`);
}
