import assert from "node:assert/strict";
import { same } from "../support/same.ts";
import { Site } from "../support/site.ts";

const FORMS = [
  "default_get",
  "fields_get",
  "fields_view_get",
  "view_toolbar_get",
  "on_change",
  "on_change_with",
  "on_change_notify",
  "pre_validate",
];
const READ = [
  ...FORMS,
  "read",
  "search",
  "search_count",
  "search_read",
  "autocomplete",
  "resources",
  "history_revisions",
  "export_data",
  "export_data_domain",
];
const EDIT = [...READ, "create", "write", "delete", "copy", "import_data"];
const CHAT = ["post", "get", "get_followers", "search_followers"]
  .concat(["subscribe", "unsubscribe", "subscribe_email", "unsubscribe_email"]);

/** All that a user with no groups may call of `ir`, `res` and `invoice`. */
const ALLOWED = {
  "ir.action": ["get_action_value"],
  "ir.action.act_window": ["get"],
  "ir.action.keyword": ["get_keyword"],
  "ir.attachment": EDIT,
  "ir.chat.channel": [...FORMS, "get_models", ...CHAT],
  "ir.date": [...FORMS, "today"],
  "ir.email": [...READ, "complete", "send"],
  "ir.email.template": ["get", "get_default"],
  "ir.export": [...EDIT, "get", "set", "update", "unset"],
  "ir.export.line": EDIT,
  "ir.lang": READ,
  "ir.model": ["list_models", "get_names", "get_notification", "list_history", "global_search"],
  "ir.model.access": ["get_access"],
  "ir.model.log": READ,
  "ir.note": EDIT,
  "ir.sequence": READ,
  "ir.ui.icon": [...READ, "list_icons"],
  "ir.ui.menu": READ,
  "ir.ui.menu.favorite": [...EDIT, "get", "set", "unset"],
  "ir.ui.view": ["view_get"],
  "ir.ui.view_search": [...EDIT, "get", "set", "unset"],
  "ir.ui.view_tree_optional": ["set_optional"],
  "ir.ui.view_tree_state": ["get", "set"],
  "ir.ui.view_tree_width": ["set_width", "reset_width"],
  "res.notification": [...READ, "get", "get_count", "mark_read"],
  "res.user": [
    "get_preferences",
    "get_preferences_fields_view",
    "set_preferences",
    "on_change_company",
  ],
  "res.user.api_key": [...READ, "delete", "issue"],
  "res.user.api_key.ask": FORMS,
  "res.user.device": [...FORMS, "renew"],
  "res.user.warning": [...EDIT, "skip"],
  // These hold no records, and a wizard's steps need its `create`.
  "invoice.pay.start": FORMS,
  "invoice.summary.context": FORMS,
};

/** The library and `party` ship with no access rows, so they are open. */
const OPEN = /^\w+\.(library|party)\./;

/** Everybody reads these, and fills their forms. */
const KEPT =
  /^\w+\.(country|currency|company|product|invoice\.tax|party\.(configuration|erase|replace))\./;
const READ_KEPT = [...READ, "get_digits", "get_symbol", "compute"];

/** Refused before any right counts: a singleton has no copy, and a wizard needs its `create`. */
const VOID = /^wizard\..*\.(execute|delete)$|\.configuration\.copy$/;

function isForAll(method: string): boolean {
  if (method.startsWith("wizard.invoice.")) return VOID.test(method);
  if (!KEPT.test(method)) return OPEN.test(method);
  return READ_KEPT.includes(method.split(".").at(-1)) || VOID.test(method) ||
    /\.(on_change|autocomplete)_/.test(method);
}

// Well-formed, so that only a right can refuse them; and about no record, so that no rule does.
const NONE = 987654;
const PARAMS = {
  default_get: [[]],
  on_change: [{}, []],
  on_change_with: [{}, []],
  read: [[], []],
  search: [[]],
  search_count: [[]],
  search_read: [[]],
  resources: [NONE],
  history_revisions: [[NONE]],
  export_data: [[], ["id"]],
  export_data_domain: [[], ["id"]],
  import_data: [["id"], []],
  create: [[]],
  write: [[], {}],
  delete: [[]],
  copy: [[]],
  execute: [NONE, {}, "end"],
  fields_get: [],
  fields_view_get: [],
  view_toolbar_get: [],
  autocomplete: [],
  get_action_value: [NONE],
  get_keyword: ["form_action", ["res.user", -1]],
  get_id: ["res", "user_admin"],
  get_access: [[]],
  global_search: ["a"],
  set_preferences: [{}],
  issue: ["Key"],
  skip: ["key"],
  "ir.ui.menu.favorite.set": [NONE],
  "ir.ui.view_search.set": ["a", "b", "[]"],
  "ir.export.get": ["party.party", ["name"]],
  "ir.export.set": [{}],
  "ir.export.update": [NONE, {}, []],
  "currency.currency.compute": [NONE, "1", NONE],
  get_symbol: [NONE, 1],
  "report.library.book.execute": [[], {}],
  "report.library.book.list.execute": [[], {}],
  "report.invoice.invoice.execute": [[], {}],
  unset: [NONE],
  ...Object.fromEntries(CHAT.map((name) => [
    `ir.chat.channel.${name}`,
    [`party.party,${NONE}`, ...name.startsWith("get") ? [] : ["a@example.org"]],
  ])),
  "ir.email.complete": ["a"],
  "ir.email.send": ["a@example.org", "", "", "", "", [], ["party.party", NONE]],
  "ir.email.template.get": [NONE, NONE],
  "ir.email.template.get_default": ["party.party", NONE],
  set_optional: [NONE, {}],
  set_width: ["party.party", {}],
  reset_width: ["party.party"],
  "ir.ui.view_tree_state.get": ["a", "[]"],
  "ir.ui.view_tree_state.set": ["a", "[]", null, "[]", "[]"],
};

/** For a method of a module: whichever of these it takes. */
const GUESSES = [[], [[]], [{}], [NONE]];

Deno.test("a user with no groups may call what is listed, and nothing else", async () => {
  await using site = await Site.open();
  const user = await site.admin.newUser();
  const methods = await user.send("system.listMethods");
  assert(methods.length > 700);

  async function isAllowed(method) {
    const known = PARAMS[method.replace(/^model\./, "")] ??
      (method.startsWith("model.") || method.endsWith(".execute")
        ? PARAMS[method.split(".").at(-1)]
        : undefined);
    for (const params of known ? [known] : GUESSES) {
      const failure = await user.call(method, ...params).then(() => {}, (error) => error);
      assert(!failure || failure.kind === "UserError", `${method}: ${failure}`);
      if (site.log.at(-1).error !== "InputError") return site.log.at(-1).error !== "AccessError";
    }
    assert.fail(`Add parameters for ${method}.`);
  }

  const allowed = [];
  for (const method of methods) if (await isAllowed(method)) allowed.push(method);
  const expected = [
    ...Object.entries(ALLOWED).flatMap(([model, names]) =>
      names.map((name) => `model.${model}.${name}`)
    ),
    ...["create", "execute", "delete"].map((name) => `wizard.res.user.api_key.new.${name}`),
    ...methods.filter(isForAll),
  ];
  same({
    tooMany: allowed.filter((method) => !expected.includes(method)),
    tooFew: expected.filter((method) => !allowed.includes(method)),
  }, { tooMany: [], tooFew: [] });
});
