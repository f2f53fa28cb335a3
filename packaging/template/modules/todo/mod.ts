import { defineModule } from "littoral";
import { res } from "littoral/modules/res";
import { Item } from "./item.ts";
import { views } from "./views.ts";

const models = [Item];

// This gives the models' names and fields their types, all over the app.
declare module "littoral" {
  interface Declarations {
    todo: typeof models[number];
  }
}

/** A sample: a list of things to do. */
export const todo = defineModule({
  name: "todo",
  depends: [res],
  models,
  data: views,
  locale: new URL("./locale/", import.meta.url),
});
