import type { Rights } from "../../access/rights.ts";
import { EXPORT_OPTIONS, IMPORT_OPTIONS } from "../../exchange/file/options.ts";
import type { Model } from "../../registry/model.ts";
import type { Dictionary } from "../../values/collections.ts";
import { CHANGING, type Endpoint } from "./endpoint.ts";
import { ref, TEXT } from "./schemas.ts";

const OPTIONS = { import: IMPORT_OPTIONS, export: EXPORT_OPTIONS };

/** The commands' options, under names such as `import.key`. */
export const EXCHANGE_PARAMETERS: Dictionary = Object.fromEntries(
  Object.entries(OPTIONS).flatMap(([verb, options]) =>
    Object.entries(options).map(([name, { help, value }]) => [
      `${verb}.${name}`,
      { name, in: "query", description: `${help}.`, schema: value ? TEXT : { type: "boolean" } },
    ])
  ),
);

export function exchangeEndpoints(model: Model, rights: Rights): Endpoint[] {
  if (model.kind === "form") return [];
  const named = (verb: keyof typeof OPTIONS): Omit<Endpoint, "method"> => ({
    path: `/${verb}/${model.name}`,
    id: [model.name, "file"],
    summary: `${model.string}: ${verb}`,
    options: Object.keys(OPTIONS[verb]).map((name) => `${verb}.${name}`),
  });
  const exporting: Endpoint = { ...named("export"), method: "get", answer: "file" };
  const importing: Endpoint = {
    ...named("import"),
    method: "post",
    parameters: CHANGING,
    body: "file",
    answer: ref("schemas", "Imported"),
  };
  return [
    ...rights.can(model, "read") ? [exporting] : [],
    ...rights.can(model, "create") || rights.can(model, "write") ? [importing] : [],
  ];
}
