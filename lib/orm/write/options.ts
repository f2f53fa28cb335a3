import type { Field } from "../../registry/model.ts";
import type { Row } from "../rows/row.ts";

export interface ChangeOptions {
  /** Whether no module code follows this change, so that its checks may travel with the next statement. */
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

/** What a change to a list knows of its owners' change. */
export interface ListOptions extends Pick<ChangeOptions, "isLast"> {
  /** Whether the owners have only just been made, and so have no links yet. */
  readonly areNew?: boolean;
}

export interface CopyPair {
  readonly original: number;
  readonly copy: number;
}
