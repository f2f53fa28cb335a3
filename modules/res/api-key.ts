import { defineModel, expect, fields } from "littoral";
import { issueKey } from "../../lib/system/logins.ts";
import { CONFIGURATION } from "../ir/choices.ts";
import { owner } from "./personal.ts";

/** A key lasts until its row is deleted or made inactive. Only its hash is kept, and not here. */
export const ApiKey = defineModel("res.user.api_key", {
  ...CONFIGURATION,
  string: "API Key",
  fields: {
    name: fields.char("Name", { required: true, help: "What the key is for." }),
    user: { ...owner, readonly: true },
    active: fields.boolean("Active", { default: true }),
  },
});

ApiKey.expose(
  "issue",
  { params: [expect.text], access: "read", readonly: false },
  async (env, name) => {
    const [{ id }] = await env.model("res.user.api_key").create([{ name }]);
    return { id, key: await issueKey(env, id) };
  },
);
