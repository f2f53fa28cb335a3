// Checks a file of conversions and roundings against the declared units of `product`.
import { Decimal } from "littoral";
import { startApp } from "littoral/testing";
import { convertPrice, convertQuantity, product, roundQuantity } from "../modules/product/mod.ts";

const cases = Deno.readTextFileSync(Deno.args[0]).trim().split("\n");
const app = await startApp([product]);
const failures = await app.run(async (env) => {
  const unit = (name: string) => env.model("product.uom").get(env.ref(`product.uom_${name}`));
  async function outcome(line: string): Promise<[got: unknown, want: unknown]> {
    const each = JSON.parse(line);
    if ("rounding" in each) {
      const got = (["nearest", "up", "down"] as const)
        .map((direction) => roundQuantity(each.number, each, direction).toNumber());
      return [got, [each.round, each.ceil, each.floor]];
    }
    const [from, to] = [await unit(each.from), await unit(each.to)];
    return "price" in each
      ? [convertPrice(new Decimal(each.price), from, to).round(8), each.result_to_8_places]
      : [convertQuantity(each.quantity, from, to).toNumber(), each.result];
  }
  const outcomes = await Promise.all(cases.map(outcome));
  return outcomes.flatMap(([got, want], at) =>
    String(got) === String(want) ? [] : `FAIL ${cases[at]}\n  got ${got}`
  );
});
await app.close();
for (const failure of failures) console.log(failure);
console.log(`${cases.length - failures.length} passed, ${failures.length} failed`);
Deno.exit(failures.length ? 1 : 0);
