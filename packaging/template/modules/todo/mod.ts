import { access, type Data, defineModule } from "littoral";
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

// In a strict module, only administrators reach a model that has no access row.
const data: Data = [access("todo.item", ["read", "write", "create", "delete"]), views];

/** A sample: a list of things to do, which all users share. */
export const todo = defineModule({
  name: "todo",
  strict: true,
  depends: [res],
  models,
  data,
  locale: new URL("./locale/", import.meta.url),
});
