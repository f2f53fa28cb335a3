import { defineModule } from "littoral";
import { res } from "../res/mod.ts";
import { Author } from "./author.ts";
import { Book } from "./book.ts";
import { CreateExemplaries, Parameters } from "./create-exemplaries.ts";
import { Editor, EditorGenre, Genre } from "./editor.ts";
import { Exemplary } from "./exemplary.ts";
import { Fuse, Preview, SelectMain } from "./fuse.ts";
import { views } from "./views.ts";

export { CreateExemplaries, Fuse };

const models = [
  Genre,
  Editor,
  EditorGenre,
  Author,
  Book,
  Exemplary,
  Parameters,
  SelectMain,
  Preview,
];

declare module "littoral" {
  interface Declarations {
    library: typeof models[number];
  }
}

/** Books, their authors, editors and genres, and the exemplaries on the shelves. */
export const library = defineModule({
  name: "library",
  depends: [res],
  open: true,
  models,
  locale: new URL("./locale/", import.meta.url),
  wizards: [CreateExemplaries, Fuse],
  data: views,
  demo: async (env) => (await import("./demo.ts")).demo(env),
});
