import { defineModel, fields } from "littoral";
import { describeEvent } from "../../lib/system/events.ts";

/** What users have done to a record. It outlives the record, so that its deletion shows too. */
export const Log = defineModel("ir.model.log", {
  string: "Event",
  restricted: true,
  permits: ["read"],
  accessFrom: "resource",
  recName: "action",
  order: [["create_date", "DESC"], ["id", "DESC"]],
  fields: {
    resource: fields.reference("Record", { required: true, readonly: true }),
    user: fields.computed(fields.many2one("res.user", "User")),
    event: fields.selection(
      [
        ["write", "Changed"],
        ["delete", "Deleted"],
        ["button", "Pressed"],
        ["wizard", "Ran"],
        ["transition", "Moved to"],
      ],
      "Event",
      { required: true, readonly: true, default: "button" },
    ),
    target: fields.char("Target", { readonly: true, renamedFrom: "action" }),
    action: fields.computed(fields.char("What", { readonly: true }), { settable: true }),
  },
});

Log.compute("user", { sql: (entry) => entry.create_uid.id });

Log.compute("action", {
  get: ({ resource, event, target }, env) =>
    describeEvent(env, resource.split(",")[0], event, target),
  set: (entries, target, env) => env.model("ir.model.log").write(entries, { target }),
  search: (operator, text, env) => {
    const buttons = env.model("ir.model.button").select(
      [["string", operator, text]],
      ({ name }) => name,
    );
    return [
      "OR",
      ["target", operator, text],
      [["event", "=", "button"], ["target", "in", buttons]],
    ];
  },
  order: (entry) => entry.target,
});
