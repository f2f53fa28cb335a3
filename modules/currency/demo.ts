// The rates are invented.
import type { Env } from "littoral";
import { addCurrencies } from "./iso.ts";

const RATES = { EUR: "1", GBP: "0.85", USD: "1.10" };

export async function demo(env: Env): Promise<void> {
  const currencies = await addCurrencies(env, Object.keys(RATES));
  const date = env.today().subtract({ years: 2 });
  await env.model("currency.currency.rate").create(
    Object.values(RATES).map((rate, at) => ({ currency: currencies[at], date, rate })),
  );
}
