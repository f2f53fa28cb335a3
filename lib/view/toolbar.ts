import type { Call } from "../call/call.ts";
import { remember } from "../call/catalog-memory.ts";
import { searchRead } from "../orm/read/read.ts";
import type { Model } from "../registry/model.ts";
import type { Dictionary } from "../values/collections.ts";
import { phrasebook } from "../values/words.ts";
import { type ActionDefinition, keywordActions } from "./actions.ts";

const EXPORT_FIELDS = ["name", "header", "records", "ignore_search_limit", "export_fields.name"];

export async function toolbarOf(call: Call, model: Model): Promise<Dictionary> {
  const offered = (keyword: string): Promise<ActionDefinition[]> =>
    keywordActions(call, keyword, model, -1);
  return {
    print: await offered("form_print"),
    action: await offered("form_action"),
    relate: await offered("form_relate"),
    exports: await savedExports(call, model),
    emails: await mailTemplates(call, model),
  };
}

/** The exports of a model that the user has saved, as the toolbar offers them. */
function savedExports(call: Call, model: Model): Promise<Dictionary[]> {
  const domain = [["resource", "=", model.name], ["user", "=", call.rights.user.id]];
  return searchRead(call.system, call.registry.model("ir.export"), { domain }, EXPORT_FIELDS);
}

async function mailTemplates(call: Call, model: Model): Promise<Dictionary[]> {
  const language = phrasebook().language.code;
  const all = await remember(call, `mail templates:${language}`, () => {
    const reader = call.system.withContext({ language });
    const templates = call.registry.model("ir.email.template");
    return searchRead(reader, templates, { domain: [] }, ["name", "model.name"]);
  });
  return all.filter((each) => (each["model."] as Dictionary).name === model.name)
    .map(({ id, name }) => ({ id, name }));
}
