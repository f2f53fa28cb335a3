import type { Options, OptionTable } from "../exchange/file/options.ts";
import type { Served } from "../host/serve.ts";

/** A command of the command line. */
export interface Command {
  readonly summary: string;
  /** The names of its arguments. A last `NAME...` takes one or more. One in brackets may be left out. */
  readonly arguments?: readonly string[];
  /** Its options, each with what it means. One with a `value` takes a value, which that names. */
  readonly options?: OptionTable;
  run(app: Served, args: string[], options: Options): Promise<void>;
}
