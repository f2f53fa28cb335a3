import type { DataRecord } from "../../declarations/data.ts";

export interface Declared extends DataRecord {
  readonly module: string;
  /** The file and the line, for messages. */
  readonly place?: string;
  /** Active modules that this record may use, though its own module does not need them. */
  readonly depends?: readonly string[];
  /** Whether it comes from one of its module's extras, and so after all of `depends`. */
  readonly isExtra?: boolean;
}
