import type { Call } from "../call/call.ts";
import { searchRead } from "../orm/read/read.ts";
import type { Model } from "../registry/model.ts";
import type { Dictionary } from "../values/collections.ts";

const NAMES = ["name", "header", "records", "ignore_search_limit", "export_fields.name"];

/** The exports of a model that the user has saved, as the toolbar offers them. */
export function savedExports(call: Call, model: Model): Promise<Dictionary[]> {
  const domain = [["resource", "=", model.name], ["user", "=", call.rights.user.id]];
  return searchRead(call.system, call.registry.model("ir.export"), { domain }, NAMES);
}
