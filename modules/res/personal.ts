// What each user keeps for themselves.
import { defineModel, type Env, expect, fields, PYSONDecoder, type Row } from "littoral";

export const owner = fields.many2one("res.user", "User", {
  required: true,
  ondelete: "CASCADE",
  default: (env) => env.user.id,
});

export const Warning = defineModel("res.user.warning", {
  string: "Accepted Warning",
  restricted: true,
  fields: {
    user: owner,
    name: fields.char("Key", { required: true, size: 200 }),
    always: fields.boolean("Always"),
  },
});

Warning.expose(
  "skip",
  { params: [expect.text, expect.optional(expect.boolean)], access: "write" },
  async (env, name, always) => {
    await env.model("res.user.warning").create([{ name, always }]);
  },
);

export const Search = defineModel("ir.ui.view_search", {
  string: "Saved Search",
  restricted: true,
  order: [["name", "ASC"]],
  fields: {
    user: owner,
    name: fields.char("Name", { required: true }),
    model: fields.char("Model", { required: true }),
    domain: fields.text("Domain", { required: true }),
  },
});

Search.validate(["domain"], (searches) => {
  for (const { domain } of searches) {
    expect.list(expect.anything)(new PYSONDecoder().decode(domain));
  }
});

Search.expose("get", { params: [], access: "read" }, async (env) => {
  const searches = await env.model("ir.ui.view_search").search([["user", "=", env.user.id]]);
  return Object.fromEntries(
    [...Map.groupBy(searches, ({ model }) => model)].map(([model, ofModel]) => [
      model,
      ofModel.map(({ id, name, domain }) => [id, name, new PYSONDecoder().decode(domain), true]),
    ]),
  );
});

Search.expose(
  "set",
  { params: [expect.text, expect.text, expect.text], access: "write" },
  async (env, name, model, domain) => {
    const [search] = await env.model("ir.ui.view_search").create([{ name, model, domain }]);
    return search.id;
  },
);

Search.expose(
  "unset",
  { params: [expect.integer], access: "write" },
  (env, id) => env.asCaller().model("ir.ui.view_search").delete([id]),
);

export const TreeState = defineModel("ir.ui.view_tree_state", {
  string: "Tree State",
  restricted: true,
  fields: {
    user: owner,
    model: fields.char("Model", { required: true }),
    domain: fields.text("Domain"),
    child_name: fields.char("Children field"),
    nodes: fields.text("Unfolded"),
    selected_nodes: fields.text("Selected"),
  },
});

/** Clients space their JSON in different ways. */
function spaceless(domain: unknown): string {
  return expect.text(domain).replace(/("(?:[^"\\]|\\.)*")|\s+/g, "$1");
}

const TREE = [expect.text, spaceless, expect.optional(expect.text)] as const;

function statesOf(
  env: Env,
  model: string,
  domain: string,
  child = "",
): Promise<Row<"ir.ui.view_tree_state">[]> {
  return env.model("ir.ui.view_tree_state").search([
    ["user", "=", env.user.id],
    ["model", "=", model],
    ["domain", "=", domain],
    ["child_name", "=", child],
  ]);
}

TreeState.expose("get", { params: TREE, access: "none", readonly: true }, async (env, ...tree) => {
  const [state] = await statesOf(env, ...tree);
  return [state?.nodes ?? "[]", state?.selected_nodes ?? "[]"];
});

TreeState.expose(
  "set",
  { params: [...TREE, expect.text, expect.text], access: "none" },
  async (env, model, domain, child_name, nodes, selected_nodes) => {
    const states = env.model("ir.ui.view_tree_state");
    await states.delete(await statesOf(env, model, domain, child_name));
    await states.create([{ model, domain, child_name, nodes, selected_nodes }]);
  },
);
