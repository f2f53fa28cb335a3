import { AccessError, defineModel, type Env, expect, extendModel, PYSONEncoder } from "littoral";
import { renewDevice } from "../../lib/system/logins.ts";
import { launchableAction, wholeView } from "../../lib/system/offered.ts";

const EDITABLE = ["name", "email", "signature", "password"];

/** How the client writes dates and numbers. Dates are ISO, which no reader can take for another. */
const LOCALE = {
  date: "%Y-%m-%d",
  grouping: [3, 3, 0],
  decimal_point: ".",
  thousands_sep: ",",
  mon_grouping: [3, 3, 0],
  mon_decimal_point: ".",
  mon_thousands_sep: ",",
  p_sign_posn: 1,
  n_sign_posn: 1,
  positive_sign: "",
  negative_sign: "-",
  p_cs_precedes: true,
  n_cs_precedes: true,
  p_sep_by_space: false,
  n_sep_by_space: false,
};

const OWN = { access: "none", readonly: true } as const;

function preferencesView(env: Env): Promise<{ fields: object }> {
  return wholeView(env, "res.user", env.ref("res.user_view_preferences"));
}

export const Preferences = extendModel("res.user");

Preferences.expose(
  "get_preferences",
  { ...OWN, params: [expect.optional(expect.boolean)] },
  async (env, contextOnly) => {
    const context = {
      language: "en",
      language_direction: "ltr",
      groups: env.user.groups,
      locale: LOCALE,
    };
    if (contextOnly) return context;
    // All that the dialog holds: the client would read the rest itself, which users may not.
    const names = Object.keys((await preferencesView(env)).fields);
    const [[{ rec_name, ...values }], menu] = await Promise.all([
      env.model("res.user").read([env.user.id], [...names, "rec_name"]),
      launchableAction(env, env.ref("ir.act_menu_tree")),
    ]);
    return {
      ...context,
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
  (env, values) => {
    const forbidden = Object.keys(values).find((name) => !EDITABLE.includes(name));
    if (forbidden) {
      throw new AccessError(
        `The preferences are ${EDITABLE.join(", ")}, and nothing else.`,
      );
    }
    // The dialog sends an emptied password, which would shut the user out.
    return env.model("res.user").write([env.user.id], {
      ...values,
      password: expect.optional(expect.text)(values.password) || undefined,
    });
  },
);

export const Device = defineModel("res.user.device", { string: "Device", kind: "form" });

Device.expose(
  "renew",
  { params: [expect.optional(expect.text)], access: "none" },
  (env, former) => renewDevice(env, former),
);

// The client asks for notifications whether or not a server sends any.
export const Notification = defineModel("res.notification", {
  string: "Notification",
  kind: "form",
});

Notification.expose("get", { ...OWN, params: [] }, () => []);
Notification.expose("get_count", { ...OWN, params: [] }, () => 0);
