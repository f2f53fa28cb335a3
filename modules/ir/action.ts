import { defineModel, expect, fields, PYSONDecoder, sql, type Table } from "littoral";
import { listWizards } from "../../lib/system/declared.ts";
import { launchableAction, launchableWindow, offeredActions } from "../../lib/system/offered.ts";
import { CONFIGURATION, modelChoices } from "./choices.ts";

const KINDS = [
  "ir.action.act_window",
  "ir.action.wizard",
  "ir.action.url",
  "ir.action.report",
] as const;
type Kind = typeof KINDS[number];

/** One row for each action of any kind, under the same id, so that anything can point at any. */
export const Action = defineModel("ir.action", {
  ...CONFIGURATION,
  string: "Action",
  fields: {
    type: fields.char("Type", { required: true, readonly: true }),
    name: fields.computed(fields.char("Name")),
  },
});

Action.compute("name", {
  sql(action, env) {
    const all = env.withContext({ active_test: false });
    const names = KINDS.map((kind) =>
      all.model(kind).select(
        [["id", "in", sql`select ${action.id}`]],
        (each: Table<Kind>) => each.name,
      )
    );
    return names.reduce((union, name) => sql`${union} union all ${name}`);
  },
});

Action.expose(
  "get_action_value",
  { params: [expect.integer], access: "none", readonly: true },
  (env, id) => launchableAction(env, id),
);

export const KIND = {
  ...CONFIGURATION,
  sharesIdWith: "ir.action",
  order: [["name", "ASC"]],
} as const;

export const COMMON = {
  name: fields.char("Name", { required: true, translate: true }),
  active: fields.boolean("Active", { default: true }),
  icon: fields.char("Icon"),
  usage: fields.char("Usage"),
  records: fields.selection([["selected", "Selected"], ["listed", "Listed"]], "Records", {
    required: true,
    default: "selected",
    help: "Which records of a list it runs on.",
  }),
  keywords: fields.one2many("ir.action.keyword", "action", "Offered as"),
};

export const Window = defineModel("ir.action.act_window", {
  ...KIND,
  string: "Window Action",
  fields: {
    ...COMMON,
    res_model: fields.selection("get_models", "Model", { help: "A window on a board has none." }),
    domain: fields.char("Domain", { help: "Encoded PYSON." }),
    context: fields.char("Context", { help: "Encoded PYSON." }),
    order: fields.char("Order", { help: "Encoded PYSON." }),
    search_value: fields.char("Search", { help: "Encoded PYSON." }),
    context_model: fields.char("Context model"),
    context_domain: fields.char("Context domain"),
    limit: fields.integer("Page size"),
    act_window_views: fields.one2many("ir.action.act_window.view", "act_window", "Views"),
    act_window_domains: fields.one2many("ir.action.act_window.domain", "act_window", "Tabs"),
  },
});

Window.choices("res_model", [], modelChoices);

// A board asks for its actions with this.
Window.expose(
  "get",
  { params: [expect.anything], access: "none", readonly: true },
  (env, name) => launchableWindow(env, typeof name === "number" ? String(name) : expect.text(name)),
);

const PART = {
  act_window: fields.many2one("ir.action.act_window", "Action", {
    required: true,
    ondelete: "CASCADE",
  }),
  sequence: fields.integer("Sequence"),
};

export const WindowView = defineModel("ir.action.act_window.view", {
  ...CONFIGURATION,
  string: "Window View",
  order: [["sequence", "ASC"]],
  fields: {
    ...PART,
    view: fields.many2one("ir.ui.view", "View", { required: true, ondelete: "CASCADE" }),
  },
});

export const WindowTab = defineModel("ir.action.act_window.domain", {
  ...CONFIGURATION,
  string: "Window Tab",
  order: [["sequence", "ASC"]],
  fields: {
    ...PART,
    name: fields.char("Name", { required: true, translate: true }),
    domain: fields.char("Domain", { help: "Encoded PYSON." }),
    count: fields.boolean("Show the count"),
  },
});

function checkPyson(...texts: (string | null)[]): void {
  for (const text of texts) if (text) new PYSONDecoder({}, true).decode(text);
}

Window.validate(["domain", "context", "order", "search_value"], (windows) => {
  for (const window of windows) {
    checkPyson(window.domain, window.context, window.order, window.search_value);
  }
});

WindowTab.validate(["domain"], (tabs) => checkPyson(...tabs.map((tab) => tab.domain)));

export const WizardAction = defineModel("ir.action.wizard", {
  ...KIND,
  string: "Wizard Action",
  fields: {
    ...COMMON,
    wiz_name: fields.selection("get_wizards", "Wizard", { required: true }),
    model: fields.selection("get_models", "Model"),
    window: fields.boolean("Open in a tab"),
  },
});

WizardAction.choices("model", [], modelChoices);
WizardAction.choices(
  "wiz_name",
  [],
  (_form, env) => listWizards(env).map((name) => [name, name]),
);

export const UrlAction = defineModel("ir.action.url", {
  ...KIND,
  string: "URL Action",
  fields: { ...COMMON, url: fields.char("URL", { required: true }) },
});

export const Keyword = defineModel("ir.action.keyword", {
  ...CONFIGURATION,
  string: "Action Keyword",
  fields: {
    keyword: fields.selection(
      [
        ["tree_open", "Open from a tree or the menu"],
        ["form_action", "Action"],
        ["form_relate", "Relate"],
        ["form_print", "Print"],
        ["graph_open", "Open from a graph"],
      ],
      "Keyword",
      { required: true },
    ),
    model: fields.reference("On", {
      ondelete: "CASCADE",
      help: "With no record, on all of the model's.",
    }),
    action: fields.many2one("ir.action", "Action", { required: true, ondelete: "CASCADE" }),
  },
});

function subject(value: unknown): [model: string, id: number] {
  const [model, id] = expect.list(expect.anything)(value);
  return [expect.text(model), expect.optional(expect.integer)(id) ?? -1];
}

Keyword.expose(
  "get_keyword",
  { params: [expect.text, subject], access: "none", readonly: true },
  async (env, keyword, [model, id]) => {
    const actions = await offeredActions(env, keyword, model, id);
    if (model !== "ir.ui.menu" || !actions.length) return actions;
    const menu = await env.asCaller().model("ir.ui.menu").find([["id", "=", id]]);
    // The tab then takes the entry's name.
    return menu
      ? actions.map((action) => actions.length > 1 ? action : { ...action, name: menu.name })
      : [];
  },
);
