// Checks a file of encoded statements and their values. Its first line holds their context.
import { PYSONDecoder, sameValue } from "littoral";
import { decodeWire, encodeWire } from "../lib/wire/json.ts";

const [{ context }, ...cases] = Deno.readTextFileSync(Deno.args[0]).trim().split("\n").map(
  decodeWire,
);
const failures = cases.filter(({ pyson, value }) => {
  const actual = new PYSONDecoder(context).decode(pyson);
  if (typeof actual === typeof value && sameValue(actual, value)) return false;
  console.log(`FAIL ${pyson}\n  want ${encodeWire(value)}\n  got  ${encodeWire(actual)}`);
  return true;
});
console.log(`${cases.length - failures.length} passed, ${failures.length} failed`);
Deno.exit(failures.length || !cases.length ? 1 : 0);
