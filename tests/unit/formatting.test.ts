import { Decimal, Temporal } from "littoral";
import { formatAmount, formatMoment, formatNumber } from "../../lib/values/formatting.ts";
import { ENGLISH } from "../../lib/values/language.ts";
import { same } from "../support/same.ts";

const having = (formats, code = "en") => ({ code, formats: { ...ENGLISH.formats, ...formats } });

Deno.test("digits are grouped as the language says", () => {
  const number = new Decimal("-123456789.0100");
  same(
    [[3, 3, 0], [3, 2, 0], [3], [], [0]].map((grouping) =>
      formatNumber(number, having({ grouping }))
    ),
    [
      "-123,456,789.0100",
      "-12,34,56,789.0100",
      "-123456,789.0100",
      "-123456789.0100",
      "-123456789.0100",
    ],
  );
});

Deno.test("an amount's sign and symbol stand where the language has them", () => {
  const amount = (formats) => formatAmount(new Decimal("-1.50"), "$", having(formats));
  same(
    [0, 1, 2, 3, 4].map((n_sign_posn) => amount({ n_sign_posn })),
    ["($1.50)", "-$1.50", "$1.50-", "$-1.50", "$1.50-"],
  );
  same(
    amount({ n_cs_precedes: false, n_sep_by_space: true, mon_decimal_point: "," }),
    "-1,50\u00a0$",
  );
});

Deno.test("months and days have the language's names, inflected beside a day", () => {
  const moment = Temporal.PlainDateTime.from("2024-09-01T00:00");
  const spelled = (code, format) =>
    formatMoment(moment, format, having({ date: "%d.%m.%Y" }, code));
  same(spelled("en_GB", "%x %%x"), "01.09.2024 %x");
  same(spelled("en", "%a %-d %b"), "Sun 1 Sep");
  same(spelled("fr", "%A %-d %B"), "dimanche 1 septembre");
  same([spelled("pl", "%-d %B"), spelled("pl", "%B %Y")], ["1 września", "wrzesień 2024"]);
});
