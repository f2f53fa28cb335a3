import { type Data, menu } from "littoral";
import { flag, pairs, screens, wide } from "../ui.ts";

const AMOUNTS = pairs("mon_decimal_point", "mon_thousands_sep", "mon_grouping") + "<newline/>" +
  pairs("positive_sign", "negative_sign", "p_sign_posn", "n_sign_posn") +
  pairs("p_cs_precedes", "n_cs_precedes", "p_sep_by_space", "n_sep_by_space");

export const languageViews: Data = [
  menu("menu_localization", { name: "Languages", parent: "menu_administration", sequence: 35 }),
  screens("ir.lang", {
    columns: ["name", "code", flag("translatable", 120), "date"],
    form: pairs("name", "code", "translatable", "parent", "direction", "date") + `
      <notebook colspan="4">
        <page id="numbers" string="Numbers">${
      pairs("decimal_point", "thousands_sep", "grouping")
    }</page>
        <page id="amounts" string="Amounts">${AMOUNTS}</page>
      </notebook>`,
    menu: ["Languages", "menu_localization", 10],
  }),
  screens("ir.translation", {
    columns: ["src", "value", "lang", "module", "name", flag("fuzzy")],
    form: pairs("lang", "module", "type", "name", "res_id", "fuzzy") + wide("src") + wide("value") +
      wide("src_plural") +
      wide("value_plural"),
    menu: ["Translations", "menu_localization", 20],
    tabs: [
      { name: "Screen", domain: [["res_id", "=", null]] },
      { name: "Records", domain: [["res_id", "!=", null]] },
      { name: "Missing", domain: ["OR", ["value", "=", null], ["fuzzy", "=", true]] },
    ],
  }),
];
