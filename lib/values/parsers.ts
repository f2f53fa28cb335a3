// The public part of expect.ts.
export {
  anything,
  bigInteger,
  boolean,
  count,
  dictionary,
  ids,
  integer,
  list,
  number,
  oneOf,
  optional,
  type Parser,
  text,
} from "./expect.ts";
