import { defineModule } from "littoral";
import { product } from "../product/mod.ts";
import { Invoice } from "./invoice.ts";
import { Line } from "./line.ts";
import { Mailing, mails } from "./mailing.ts";
import { menus } from "./menus.ts";
import { Party } from "./party.ts";
import { Pay, Payment, PayStart } from "./payment.ts";
import { Credit, Posting, sequenceTypes } from "./posting.ts";
import { layout } from "./print.ts";
import { notices } from "./notices.ts";
import { rights } from "./rights.ts";
import { overview, Period, Summary } from "./summary.ts";
import { LineTax, Tax, TaxTotal, Template, TemplateTax } from "./tax.ts";
import { views } from "./views.ts";

export { post } from "./posting.ts";

const models = [
  ...[Invoice, Line, Tax, LineTax, TaxTotal, Template, TemplateTax, Payment, PayStart],
  ...[Posting, Mailing, Party, Summary, Period],
];

declare module "littoral" {
  interface Declarations {
    invoice: typeof models[number];
  }
}

/** Invoices, credit notes and their payments, for a small firm. It keeps no ledger. */
export const invoice = defineModule({
  name: "invoice",
  depends: [product],
  strict: true,
  models,
  wizards: [Pay, Credit],
  reports: [layout],
  routes: [notices],
  locale: new URL("./locale/", import.meta.url),
  data: [rights, sequenceTypes, views, overview, menus, mails],
  demo: async (env) => (await import("./demo.ts")).demo(env),
});
