import type { Field } from "../../registry/model.ts";
import type { Row } from "../rows/row.ts";

export interface ChangeOptions {
  /** Whether the call ends with this change, so that its checks may travel with COMMIT. */
  readonly isLast?: boolean;
  /** Whether it is a part of another change, whose check of read-only fields has covered it. */
  readonly isNested?: boolean;
  /** Whether it follows from a deletion, which nothing that is read-only stands in the way of. */
  readonly isCascade?: boolean;
  /** The list of the records' present owner that has been found open. */
  readonly from?: Field;
  /** The same for the owner that they are given. */
  readonly to?: Field;
  /** Hears of new records before their lines are written. */
  readonly onInserted?: (rows: readonly Row[]) => void;
}

export interface CopyPair {
  readonly original: number;
  readonly copy: number;
}
