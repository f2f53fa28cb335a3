/** Hears how far a long piece of work has come. */
export type Progress = (done: number, total: number) => void;

/** Few enough for a statement to end in time, and for a failure to be found soon. */
export const ROWS_AT_ONCE = 5_000;
