import { currency } from "../../modules/currency/mod.ts";
import { d, memberOf, named } from "../support/business.ts";
import { refused } from "../support/client.ts";
import { day, today } from "../support/library.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";

suite("currency", [currency], async (test, site) => {
  const keeper = await memberOf(site, "currency.group_currency_admin");
  const clerk = await memberOf(site);
  const currencies = keeper.model("currency.currency");
  const rates = keeper.model("currency.currency.rate");
  const on = (date) => clerk.withContext({ date: date && day(date) }).model("currency.currency");
  const since = (...pairs) => [[
    "create",
    pairs.map(([date, rate]) => ({ date: day(date), rate: d(rate) })),
  ]];
  const [euro, franc, yen, shell] = await currencies.create([
    { name: "Euro", code: "EUR", symbol: "€", rates: since(["0001-01-01", "1"]) },
    {
      name: "Franc",
      code: "CHF",
      numeric_code: "756",
      rounding: d("0.05"),
      rates: since(["2020-01-01", "1.5"], ["2021-01-01", "1"], ["9999-01-01", "7"]),
    },
    { name: "Yen", code: "JPY", digits: 0, rounding: d("1"), rates: since(["2020-01-01", "130"]) },
    { name: "Shell", code: "SHL" },
  ]);

  test("the rate is the latest that has begun, or 0", async () => {
    const dates = ["2019-12-31", "2020-01-01", "2020-12-31", null];
    const found = await Promise.all(dates.map((date) => on(date).one(franc, "rate")));
    same(found.map(Number), [0, 1.5, 1.5, 1]);
  });

  test("a conversion is rounded once, as its target, a tie to even", async () => {
    const { compute } = on(null);
    const francs = ["1.025", "1.075", "-1.075", "0"].map((text) => compute(euro, d(text), franc));
    same(await Promise.all(francs), ["1.00", "1.10", "-1.10", "0.00"].map(d));
    same(await on("2020-06-01").compute(franc, d("100"), yen), d("8667"));
    same(await compute(yen, d("1"), euro, false), d("0.007692307692307692307692307692"));
    same(await compute(shell, d("1.005"), shell), d("1.00"));
    same(await compute(shell, d("1.005"), shell, false), d("1.005"));
    await refused(compute(euro, d("1"), shell), /Shell has no rate/);
    await refused(on("2019-01-01").compute(franc, d("1"), euro), /Franc has no rate/);
    await refused(compute(euro, d("1"), 999));
  });

  test("a rate is above 0, has six decimals, and comes once a day", async () => {
    const id = await rates.make({ currency: yen, rate: d("140.123456") });
    same(await rates.one(id, "date"), today());
    await refused(rates.make({ currency: yen, rate: d("2") }), /one rate a day/);
    for (const rate of ["0", "-1", "1.1234567"]) {
      await refused(rates.write([id], { rate: d(rate) }));
    }
  });

  test("the rounding is above 0 and within the digits", async () => {
    for (const text of ["0", "-0.01", "0.001"]) {
      await refused(currencies.write([euro], { rounding: d(text) }), /Rounding/);
    }
    await refused(currencies.write([euro], { digits: 1 }), /Rounding/);
  });

  test("it gives amounts their digits and symbol, and is found by its codes", async () => {
    const { get_digits, get_symbol } = on(null);
    same([await get_digits(euro), await get_digits(yen)], [[null, 2], [null, 0]]);
    same([await get_symbol(euro, 1), await get_symbol(yen, -1)], [["€", 0], ["JPY", 0]]);
    for (const text of ["chf", "756", "Fra%"]) same(await named(on(null), text), [franc]);
  });

  test("only its administrators change a currency or a rate", async () => {
    await refused(on(null).write([euro], { name: "Mine" }), /may not/);
    const rate = { currency: shell, rate: d("1") };
    await refused(clerk.model("currency.currency.rate").make(rate), /may not/);
    await currencies.delete([yen]);
    same(await rates.search([["currency", "=", yen]]), []);
  });
});
