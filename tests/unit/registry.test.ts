import assert from "node:assert/strict";
import {
  Button,
  defineModel,
  defineModule,
  defineWizard,
  extendModel,
  fields,
  StateTransition,
  StateView,
} from "littoral";
import { Registry } from "../../lib/registry/registry.ts";
import { library } from "../../modules/library/mod.ts";
import { libraryBorrow } from "../../modules/library_borrow/mod.ts";
import { res } from "../../modules/res/mod.ts";
import { same } from "../support/same.ts";

const thing = (declared, options = {}) =>
  defineModel("test.thing", { string: "Thing", fields: declared, ...options });
const having = (model, attach) => (attach(model), model);

Deno.test("modules come after their dependencies, and one that is left out adds nothing", () => {
  same(new Registry([libraryBorrow, res]).modules.map(({ name }) => name), [
    "ir",
    "res",
    "library",
    "library_borrow",
  ]);
  assert(new Registry([libraryBorrow]).model("library.book").fields.has("is_available"));
  assert(!new Registry([library]).model("library.book").fields.has("is_available"));
});

Deno.test("a required many2one restricts instead of setting null", () => {
  same(new Registry([library]).model("library.book").fields.get("editor").ondelete, "RESTRICT");
});

Deno.test("a wrong declaration names the module, the place and the mend", () => {
  const form = defineModel("test.form", { string: "Form", kind: "form" });
  const wizard = (states) => ({
    models: [form],
    wizards: [defineWizard("test.wizard", { start: "a", states })],
  });
  const cases = [
    [
      { models: [thing({ a: fields.many2one("test.nothing", "A") })] },
      /field test.thing.a: there is no model test.nothing/,
    ],
    [
      { models: [thing({ a: fields.many2one("library.book", "A") })] },
      /comes from library. Add that module to `depends`/,
    ],
    [{ models: [extendModel("library.book")] }, /comes from library/],
    [{ models: [thing({}), thing({})] }, /it exists. Use extendModel/],
    [{ models: [thing({ then: fields.char("Then") })] }, /choose another name/],
    [{ models: [thing({ id: fields.char("Id") })] }, /it exists. Change it with alter/],
    [
      { models: [thing({ a: fields.one2many("res.user", "login", "A") })] },
      /needs a stored many2one "login"/,
    ],
    [
      { models: [thing({ a: fields.many2many("res.user", "A") })] },
      /give it an inverse or `through`/,
    ],
    [{ models: [thing({ a: fields.computed(fields.char("A")) })] }, /say how to get it/],
    [
      {
        models: [thing({ a: fields.char("A") }, {
          workflow: { field: "a", transitions: [], unfrozen: ["create_uid.nme"] },
        })],
      },
      /it has no field "create_uid.nme"/,
    ],
    [{ models: [thing({}, { recName: "title" })] }, /it has no field "title"/],
    [
      { models: [having(thing({}), (model) => model.onChange("id", ["nope"], () => {}))] },
      /onChange\(\) of test.thing: it has no field "nope"/,
    ],
    [
      { models: [having(thing({}), (model) => model.override("erase", () => {}))] },
      /it has no "erase"/,
    ],
    [wizard({ a: StateTransition() }), /the state "a" has no handler/],
    [
      wizard({ a: StateView("test.form", null, [Button("Go", "b")]) }),
      /leads to "b", which is not a state/,
    ],
    [{ depends: [] }, /add `res`/],
  ];
  for (const [parts, message] of cases) {
    const module = defineModule({ name: "slip", depends: [res], ...parts });
    assert.throws(
      () => new Registry([library, module]),
      (error) => /^Module slip, /.test(error.message) && message.test(error.message),
      String(message),
    );
  }
});
