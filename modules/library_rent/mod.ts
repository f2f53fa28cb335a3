import { defineModule, xmlData } from "littoral";
import { library } from "../library/mod.ts";
import { party } from "../party/mod.ts";
import { Print, PrintStart } from "./print.ts";
import { Book, Configuration, Party } from "./rent.ts";
import { views } from "./views.ts";

export { Print };

const models = [Configuration, Book, Party, PrintStart];

declare module "littoral" {
  interface Declarations {
    library_rent: typeof models[number];
  }
}

/** Books that are rented to parties, and printed. */
export const libraryRent = defineModule({
  name: "library_rent",
  depends: [library, party],
  open: true,
  models,
  locale: new URL("./locale/", import.meta.url),
  wizards: [Print],
  data: [views, xmlData(new URL("./actions.xml", import.meta.url))],
});
