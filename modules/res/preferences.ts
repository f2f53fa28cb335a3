import {
  AccessError,
  type Env,
  expect,
  extendModel,
  type FieldName,
  type Method,
  msg,
  PYSONEncoder,
  type Row,
  UserError,
} from "littoral";
import { languageOf } from "../../lib/system/languages.ts";
import { launchableAction, offerOwnForm, wholeView } from "../../lib/system/offered.ts";

export const Preferences = extendModel("res.user");

/** The fields that users set for themselves, and those that their client then sends as context. */
export interface PreferenceNames {
  readonly editable: readonly FieldName<"res.user">[];
  readonly inContext: readonly FieldName<"res.user">[];
}

const preferenceNames: Method<"res.user", [], PreferenceNames> = Preferences.method(
  "preference_names",
  (): PreferenceNames => ({
    editable: ["name", "email", "signature", "password", "language"],
    inContext: [],
  }),
);

/** Makes fields preferences, through a module's extension of `res.user`. A view must still show them. */
export function addPreferences(
  users: Pick<typeof Preferences, "override">,
  { editable = [], inContext = [] }: Partial<PreferenceNames>,
): void {
  users.override(preferenceNames, async (next, rows) => {
    const known = await next(rows);
    return {
      editable: [...known.editable, ...editable],
      inContext: [...known.inContext, ...inContext],
    };
  });
}

offerOwnForm(Preferences, async (env) => (await env.call(preferenceNames, [])).editable);

const OWN = { access: "none", readonly: true } as const;

/** Clients know a language by its code. */
async function preferencesView(env: Env): Promise<{ fields: object }> {
  const [view, languages] = await Promise.all([
    wholeView(env, "res.user", env.ref("res.user_view_preferences")),
    env.model("ir.lang").search([["translatable", "=", true]]),
  ]);
  const selection = [[null, ""], ...languages.map(({ code, name }) => [code, name])];
  const { relation: _relation, ...language } = view.fields.language ?? {};
  const choice = {
    ...language,
    type: "selection",
    selection,
    selection_change_with: [],
    sort: true,
    domain: "[]",
  };
  const fields = Object.fromEntries(
    Object.entries(view.fields).map(([name, field]) => [name, withEmptyChoice(field)]),
  );
  return { ...view, fields: { ...fields, ...fields.language && { language: choice } } };
}

/** The client first draws the dialog empty, and a selection that lacks that choice then stays blank. */
function withEmptyChoice(field: Readonly<Record<string, unknown>>): object {
  const { type, selection } = field;
  const lacksIt = type === "selection" && Array.isArray(selection) &&
    selection.every(([value]) => value !== null);
  return lacksIt ? { ...field, selection: [[null, ""], ...selection] } : field;
}

/** The user's own values, with the name of each link beside it. An empty link is left out. */
async function ownValues(env: Env, names: readonly string[]): Promise<Record<string, unknown>> {
  const users = env.model("res.user");
  const links: string[] = users.fields().filter(({ name, type }) =>
    names.includes(name) && type === "many2one"
  ).map(({ name }) => name);
  const [values] = await users.read([env.user.id], [
    ...names,
    ...links.map((name) => `${name}.rec_name`),
    "language.code",
  ]);
  const nested = (name: string, key: string): unknown =>
    expect.dictionary(values[`${name}.`] ?? {})[key];
  const { code, direction, formats } = languageOf(
    env,
    expect.optional(expect.text)(nested("language", "code")),
  );
  const kept = names.filter((name) => values[name] !== null || !links.includes(name));
  const named = links.filter((name) => values[name] && name !== "language");
  return {
    ...Object.fromEntries(kept.map((name) => [name, values[name]])),
    ...Object.fromEntries(named.map((name) => [`${name}.rec_name`, nested(name, "rec_name")])),
    language: code,
    language_direction: direction,
    locale: formats,
    groups: env.user.groups,
  };
}

Preferences.expose(
  "get_preferences",
  { ...OWN, params: [expect.optional(expect.boolean)] },
  async (env, contextOnly) => {
    const { inContext } = await env.call(preferenceNames, []);
    if (contextOnly) return await ownValues(env, inContext);
    // All that the dialog holds: the client would read the rest itself, which users may not.
    const shown = Object.keys((await preferencesView(env)).fields);
    const { rec_name, ...values } = await ownValues(env, [...shown, ...inContext, "rec_name"]);
    const menu = await env.inLanguage(
      expect.text(values.language),
      (env) => launchableAction(env, env.ref("ir.act_menu_tree")),
    );
    return {
      ...Object.fromEntries(shown.map((name) => [name, null])),
      ...values,
      status_bar: rec_name,
      actions: [],
      pyson_menu: new PYSONEncoder().encode(menu),
    };
  },
);

Preferences.expose("get_preferences_fields_view", { ...OWN, params: [] }, preferencesView);

Preferences.expose(
  "set_preferences",
  { params: [expect.dictionary], access: "none" },
  async (env, values) => {
    const { editable } = await env.call(preferenceNames, []);
    if (!Object.keys(values).every((name) => editable.some((each) => each === name))) {
      throw new AccessError(
        msg("The preferences are {names}, and nothing else.", { names: editable.join(", ") }),
      );
    }
    await env.model("res.user").write([env.user.id], {
      ...values,
      // The dialog sends an emptied password, which would shut the user out.
      password: expect.optional(expect.text)(values.password) || undefined,
      language: values.language === undefined
        ? undefined
        : await chosenLanguage(env, values.language),
    });
  },
);

async function chosenLanguage(env: Env, choice: unknown): Promise<Row<"ir.lang"> | null> {
  const code = expect.optional(expect.text)(choice);
  if (!code) return null;
  const language = await env.model("ir.lang")
    .find([["code", "=", code], ["translatable", "=", true]]);
  if (!language) throw new UserError(msg("There is no language {code}.", { code }));
  return language;
}
