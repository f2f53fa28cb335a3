import type { Field } from "../../registry/model.ts";
import type { Row } from "../rows/row.ts";

export interface ChangeOptions {
  /** Whether the call ends with this change, so that its checks may travel with COMMIT. */
  readonly isLast?: boolean;
  /** Whether it is a part of another change, whose check of read-only fields has covered it. */
  readonly isNested?: boolean;
  /** The link by which it follows from a deletion. */
  readonly cascade?: Field;
  /** Hears of new records before their lines are written. */
  readonly onInserted?: (rows: readonly Row[]) => void;
}

export interface CopyPair {
  readonly original: number;
  readonly copy: number;
}
