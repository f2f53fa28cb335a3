// deno-lint-ignore-file

import {
  Button,
  defineModel,
  defineModule,
  defineWizard,
  fields,
  StateAction,
  StateTransition,
  StateView,
  wizardAction,
} from "littoral";
import { library } from "littoral/modules/library";

const Ask = defineModel("library.book.move.ask", {
  string: "New Editor",
  kind: "form",
  fields: { editor: fields.many2one("library.editor", "Editor", { required: true }) },
});

const Move = defineWizard("library.book.move", {
  start: "ask",
  states: {
    ask: StateView("library.book.move.ask", null, [
      Button("Cancel", "end"),
      Button("Move", "move", { default: true }),
    ]),
    move: StateTransition(),
    show: StateAction("library.act_book"),
  },
});

Move.defaults("ask", async (wizard) => {
  const [first] = await wizard.records("library.book");
  return { editor: first?.editor };
});

Move.transition("move", async (wizard, env) => {
  const books = await wizard.records("library.book");
  await env.model("library.book").write(books, { editor: wizard.form("ask").editor, genre: null });
  return "show";
});

Move.launch("show", async (wizard) => ({ records: await wizard.records("library.book") }));

declare module "littoral" {
  interface Declarations {
    moving: typeof Ask;
  }
}
export const moving = defineModule({
  name: "moving",
  depends: [library],
  models: [Ask],
  wizards: [Move],
  data: wizardAction(Move, "act_move", { name: "Change Editor", on: ["library.book"] }),
});

import { extendWizard } from "littoral";

export const Careful = extendWizard(Move);

Careful.transition("move", async (wizard, env, next) => {
  await env.warn(await wizard.records("library.book"), "The books will lose their genre.");
  return await next();
});
