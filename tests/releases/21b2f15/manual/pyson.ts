// deno-lint-ignore-file

import { Bool, Date, Equal, Eval, fields, If, Not } from "littoral";

const returned = fields.date("Returned on", {
  states: {
    required: Equal(Eval("state"), "closed"),
    invisible: Not(Bool(Eval("lent_on"))),
  },
  domain: [
    ["returned", "<=", Date()],
    If(Eval("lent_on"), ["returned", ">=", Eval("lent_on")], []),
  ],
});

import { Greater, In } from "littoral";

const isThick = Greater(Eval("page_count", 0), 500); // Without the 0 it would be text, and throw.
const isChosen = In(Eval("id", -1), Eval("active_ids", []));

import { PYSONDecoder, PYSONEncoder } from "littoral";

isThick.eval({ page_count: 600 }); // true
isThick.types(); // Set { "boolean" }

const text = new PYSONEncoder().encode([["editor", "=", Eval("editor")]]);
new PYSONDecoder({ editor: 3 }).decode(text); // [["editor", "=", 3]]
new PYSONDecoder({}, true).decode(text); // The statements, not evaluated
