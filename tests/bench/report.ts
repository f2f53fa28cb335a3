/** The figures that missed their target. */
export const missed: string[] = [];

export function heading(text: string): void {
  console.log(`\n${text}`);
}

/** Prints a figure, and its target if it has one. */
export function figure(name: string, text: string, target?: string, isMet?: boolean): void {
  if (target && !isMet) missed.push(name);
  const verdict = target ? `${isMet ? "met" : "MISSED"}: ${target}` : "";
  console.log(`  ${name.padEnd(26)}${text.padEnd(52)}${verdict}`.trimEnd());
}

export const whole = (number) => Math.round(number).toLocaleString("en");

/** A rate beside its floor's. */
export const share = (ours, theirs) =>
  `${whole(ours)}, floor ${whole(theirs)}: ${whole(100 * ours / theirs)}%`;

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** The median time of `work`, in milliseconds. */
export async function timed(repeats: number, work): Promise<number> {
  const times = [];
  for (let turn = 0; turn < repeats; turn++) {
    const start = performance.now();
    await work(turn);
    times.push(performance.now() - start);
  }
  return median(times);
}
