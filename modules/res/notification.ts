import { defineModel, type Domain, type Env, expect, fields, ValidationError } from "littoral";
import { owner } from "./personal.ts";

export const Notification = defineModel("res.notification", {
  string: "Notification",
  restricted: true,
  accessFrom: "resource",
  log: false,
  recName: "label",
  order: [["id", "DESC"]],
  fields: {
    user: owner,
    label: fields.char("Title"),
    description: fields.char("Description"),
    icon: fields.char("Icon"),
    unread: fields.boolean("Unread", { default: true }),
    model: fields.char("Model"),
    records: fields.char("Records", { help: "The ids that a click opens, such as [1, 2]." }),
    action: fields.many2one("ir.action", "Action", { ondelete: "CASCADE" }),
    resource: fields.reference("Record", {
      readonly: true,
      ondelete: "CASCADE",
      index: true,
      help: "If it is about one record, it shows only while the user may read that.",
    }),
  },
});

function idsIn(records: string | null): number[] | null {
  if (!records) return null;
  if (!/^\[\s*(\d+\s*(,\s*\d+\s*)*)?\]$/.test(records)) {
    throw new ValidationError("The records are a list of ids, such as [1, 2].");
  }
  return records.match(/\d+/g)?.map(Number) ?? [];
}

Notification.onSave(["model", "records"], ({ model, records }) => {
  const ids = idsIn(records);
  return { resource: model && ids?.length === 1 ? `${model},${ids[0]}` : null };
});

const OWN = { access: "read", params: [] } as const;
const own = (env: Env): Domain<"res.notification"> => [["user", "=", env.user.id]];

Notification.expose("get", OWN, async (env) => {
  const latest = await env.asCaller().model("res.notification").search(own(env), { limit: 10 });
  return latest.map(({ id, label, description, icon, model, records, action, unread }) => ({
    ...{ id, label, description, icon, model, unread },
    records: idsIn(records),
    action: action.id,
  }));
});

Notification.expose(
  "get_count",
  OWN,
  (env) => env.asCaller().model("res.notification").count([own(env), ["unread", "=", true]]),
);

Notification.expose(
  "mark_read",
  { access: "read", readonly: false, params: [expect.ids] },
  async (env, ids) => {
    const notifications = env.model("res.notification");
    await notifications.write(await notifications.search([own(env), ["id", "in", ids]]), {
      unread: false,
    });
  },
);
