import {
  Button,
  type Data,
  defineModel,
  defineWizard,
  type Env,
  Eval,
  expect,
  fields,
  menu,
  StateView,
  view,
  windowAction,
  wizardAction,
} from "littoral";
import { issueKey } from "../../lib/system/logins.ts";
import { CONFIGURATION } from "../ir/choices.ts";
import { pairs, row, screens } from "../ir/ui.ts";
import { owner } from "./personal.ts";

const name = fields.char("Name", { required: true, help: "What the key is for." });
const read_only = fields.boolean("Read-only", {
  help: "Such a key can change nothing, whatever its user may do.",
});

/** A key lasts until its row is deleted or made inactive. Only its hash is kept, and not here. */
export const ApiKey = defineModel("res.user.api_key", {
  ...CONFIGURATION,
  string: "API Key",
  fields: {
    name,
    user: { ...owner, readonly: true },
    active: fields.boolean("Active", { default: true }),
    read_only,
  },
});

async function issue(
  env: Env,
  name: string,
  read_only: boolean = false,
): Promise<{ id: number; key: string }> {
  const [{ id }] = await env.model("res.user.api_key").create([{ name, read_only }]);
  return { id, key: await issueKey(env, id) };
}

ApiKey.expose("issue", {
  params: [expect.text, expect.optional(expect.boolean)],
  access: "read",
  readonly: false,
}, (env, name, readOnly) => issue(env, name, readOnly));

export const NewKeyForm = defineModel("res.user.api_key.ask", {
  string: "New API Key",
  kind: "form",
  fields: { name, read_only, secret: fields.char("Secret", { readonly: true }) },
});

export const NewKey = defineWizard("res.user.api_key.new", {
  start: "ask",
  forEverybody: true,
  states: {
    ask: StateView("res.user.api_key.ask", "api_key_ask_view_form", [
      Button("Cancel", "end", { icon: "tryton-cancel" }),
      Button("Create", "secret", { icon: "tryton-ok", default: true }),
    ]),
    secret: StateView("res.user.api_key.ask", "api_key_secret_view_form", [
      Button("Close", "end", { icon: "tryton-close" }),
    ]),
  },
});

NewKey.show("secret", async (wizard, env) => {
  // Whoever is shut out of `issue` is shut out here.
  await env.asCaller().model("res.user.api_key").count([["id", "=", 0]]);
  const { name, read_only } = wizard.form("ask");
  const { key } = await issue(env, name, read_only);
  return { unkept: { secret: key } };
});

export const apiKeyViews: Data = [
  screens("res.user.api_key", {
    columns: ["name", "user", "read_only", "create_date"],
    form: pairs("name", "active", "user", "read_only", "create_date"),
    menu: ["API Keys", "ir.menu_administration", 17],
  }),
  view("res.user.api_key.ask", "api_key_ask_view_form")`<form>${row("name")}${
    row("read_only")
  }</form>`,
  view("res.user.api_key.ask", "api_key_secret_view_form", { priority: 20 })`
    <form>
      <label id="once" colspan="4" xalign="0" string="Copy the secret now: it cannot be shown again. Whoever has it acts as you."/>
      <field name="secret" colspan="4" widget="text" height="60" yexpand="0"/>
    </form>`,
  wizardAction(NewKey, "act_new_api_key", { name: "New API Key" }),
  windowAction("res.user.api_key", "act_own_api_keys", {
    name: "My API Keys",
    domain: [["user", "=", Eval("_user", -1)]],
  }),
  menu("menu_account", { name: "My Account", icon: "tryton-public", sequence: 9000 }),
  menu("menu_own_api_keys", { parent: "menu_account", action: "act_own_api_keys", sequence: 10 }),
  menu("menu_new_api_key", {
    parent: "menu_account",
    action: "act_new_api_key",
    icon: "tryton-launch",
    sequence: 20,
  }),
];
