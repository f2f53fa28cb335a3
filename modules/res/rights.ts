import { access, type Data, Eval, group, record, ref, rule } from "littoral";

const PERSONAL = [
  "res.user.warning",
  "ir.ui.view_search",
  "ir.ui.menu.favorite",
  "ir.export",
] as const;

const OWNED = {
  "res.user.warning": "accepted warnings",
  "ir.ui.view_search": "saved searches",
  "ir.ui.menu.favorite": "favourites",
  "ir.export": "saved exports",
  "res.user.api_key": "keys",
  "res.notification": "notifications",
} as const;

function ownOnly(
  model: keyof typeof OWNED,
  scope: "global" | "default" = "global",
): Data {
  const id = `rule_own_${model.replaceAll(".", "_")}`;
  return rule(model, id, {
    name: `Only the user's own ${OWNED[model]}`,
    for: scope,
    domain: [["user", "=", Eval("user_id")]],
  });
}

export const rights: Data = [
  group("group_admin", "Administration"),
  record("res.user", "user_admin", { name: "Administrator", login: "admin" }, { noupdate: true }),
  record("res.user-res.group", "user_admin_group_admin", {
    user: ref("user_admin"),
    group: ref("group_admin"),
  }, { noupdate: true }),
  record("ir.ui.menu-res.group", "menu_administration_group_admin", {
    menu: ref("ir.menu_administration"),
    group: ref("group_admin"),
  }),

  // All that ordinary users get of the system models.
  (["ir.ui.menu", "ir.ui.icon", "ir.lang", "ir.model.log", "ir.email", "res.notification"] as const)
    .map((model) => access(model, ["read"])),
  PERSONAL.map((model) => [access(model, ["read", "write", "create", "delete"]), ownOnly(model)]),
  ownOnly("res.notification", "default"),
  rule("res.notification", "rule_all_notifications", {
    name: "All notifications",
    for: ["group_admin"],
    domain: [],
  }),

  // Administrators see every key, so that they can revoke it.
  access("res.user.api_key", ["read", "delete"]),
  ownOnly("res.user.api_key", "default"),
  rule("res.user.api_key", "rule_all_api_keys", {
    name: "All keys",
    for: ["group_admin"],
    domain: [],
  }),
];
