import type { Scalar } from "../typing/fields.ts";
import * as expect from "../values/expect.ts";
import { constructorOf, type FieldDeclaration, type Options } from "./field.ts";

/** Yes or no. It is false until it is set. */
export const boolean: (
  string: string,
  options?: Omit<Options<boolean>, "required">,
) => FieldDeclaration<Scalar<boolean, boolean, true>> = constructorOf({
  name: "boolean",
  column: "boolean",
  nullAs: false,
  // Tryton's data files and clients write 0 and 1 too.
  parse: (value) => value === 0 || value === 1 ? value === 1 : expect.boolean(value),
});
