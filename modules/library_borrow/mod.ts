import { defineModule } from "littoral";
import { library } from "../library/mod.ts";
import { Book, Exemplary } from "./availability.ts";
import { Borrow, SelectBooks } from "./borrow.ts";
import { Checkout } from "./checkout.ts";
import { Overview, overview } from "./overview.ts";
import { daily, Reminders } from "./reminders.ts";
import { Return, SelectCheckouts } from "./return.ts";
import { User } from "./user.ts";
import { views } from "./views.ts";

export { Borrow, Return };

const models = [User, Checkout, Reminders, Overview, Book, Exemplary, SelectBooks, SelectCheckouts];

declare module "littoral" {
  interface Declarations {
    library_borrow: typeof models[number];
  }
}

/** The library's users, and what they borrow and return. */
export const libraryBorrow = defineModule({
  name: "library_borrow",
  depends: [library],
  open: true,
  models,
  locale: new URL("./locale/", import.meta.url),
  wizards: [Borrow, Return],
  data: [views, overview, daily],
  demo: async (env) => (await import("./demo.ts")).demo(env),
});
