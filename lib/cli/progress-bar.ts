import type { Progress } from "../exchange/progress.ts";

/** Where a bar is drawn. */
interface Terminal {
  readonly isTTY?: boolean;
  readonly columns?: number;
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
    draw(terminal, 0, "");
    return await work((done, total) =>
      draw(terminal, done / (total || 1), ` ${done} of ${total} ${unit}`)
    );
  } finally {
    terminal.write(CLEAR_LINE);
  }
}

/** A line that wraps cannot be cleared, so the bar gives way to the count, and that to the edge. */
function draw(terminal: Terminal, share: number, count: string): void {
  const room = (terminal.columns || 80) - 1;
  const width = Math.min(WIDTH, room - count.length - "[]".length);
  const line = width > 0
    ? `[${"#".repeat(Math.floor(width * share)).padEnd(width, "-")}]${count}`
    : count.trimStart();
  terminal.write(CLEAR_LINE + line.slice(0, room));
}
