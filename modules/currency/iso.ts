import iso4217 from "currency-codes";
import { Decimal, type Env, type Row } from "littoral";
import { createInEachLanguage } from "../ir/mod.ts";

/** Adds the currencies, or those with these codes, that are missing. Those that exist stay as they are. */
export async function addCurrencies(
  env: Env,
  codes: readonly string[] = iso4217.codes(),
): Promise<Row<"currency.currency">[]> {
  const known = await env.withContext({ active_test: false }).model("currency.currency").search();
  const missing = codes.filter((code) => !known.some((currency) => currency.code === code));
  const values = missing.map((code) => {
    const { number, digits, currency } = iso4217.code(code)!;
    const rounding = new Decimal(`1e-${digits}`);
    return { code, name: currency, numeric_code: number, digits, rounding, symbol: symbolOf(code) };
  });
  return await createInEachLanguage(env, "currency.currency", values, (locale) => {
    const names = new Intl.DisplayNames(locale, { type: "currency", fallback: "none" });
    return ({ code, name }) => ({
      name: (names.of(code) ?? name).replace(/^./, (first) => first.toUpperCase()),
    });
  });
}

function symbolOf(currency: string): string | undefined {
  const parts = new Intl.NumberFormat("en", { style: "currency", currency }).formatToParts(0);
  return parts.find(({ type }) => type === "currency")?.value;
}
