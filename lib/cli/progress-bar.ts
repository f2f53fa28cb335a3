import type { Progress } from "../exchange/progress.ts";

/** Where a bar is drawn. */
export interface Terminal {
  readonly isTTY?: boolean;
  write(text: string): unknown;
}

const WIDTH = 30;
const CLEAR_LINE = "\r\x1b[K";

/** Runs `work` under a bar, which only a terminal gets, and which is gone afterwards. */
export async function withProgressBar<T>(
  terminal: Terminal,
  unit: string,
  work: (progress: Progress) => Promise<T>,
): Promise<T> {
  if (!terminal.isTTY) return await work(() => {});
  try {
    terminal.write(`${CLEAR_LINE}[${"-".repeat(WIDTH)}]`);
    return await work((done, total) => {
      const bar = "#".repeat(Math.floor(WIDTH * done / (total || 1))).padEnd(WIDTH, "-");
      terminal.write(`${CLEAR_LINE}[${bar}] ${done} of ${total} ${unit}`);
    });
  } finally {
    terminal.write(CLEAR_LINE);
  }
}
