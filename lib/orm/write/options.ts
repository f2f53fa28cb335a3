import type { Row } from "../rows/row.ts";

export interface ChangeOptions {
  /** Whether the call ends with this change, so that its checks may travel with COMMIT. */
  readonly isLast?: boolean;
  /** Hears of new records before their lines are written. */
  readonly onInserted?: (rows: readonly Row[]) => void;
}
