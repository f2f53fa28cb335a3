import type { Call } from "../call/call.ts";
import type { Catalog } from "../call/catalog.ts";
import { CatalogMemory } from "../call/catalog-memory.ts";
import { read } from "../orm/read/read.ts";
import { entryOf } from "../values/collections.ts";
import { UserError } from "../values/errors.ts";
import { Lru } from "../values/lru.ts";
import type { ActionDefinition } from "../view/actions.ts";
import { openTemplate, type Template } from "./template/template.ts";

const KEPT_TEMPLATES = 16;
const LARGEST_KEPT = 1024 * 1024;

// Apart from the catalog's own memory, whose many places are meant for small things.
const TEMPLATES = new WeakMap<Catalog, Lru<number, Template>>();

/** An action's template, opened. A small one is kept until the epoch changes. */
export async function storedTemplate(
  call: Call,
  { id, name }: ActionDefinition,
): Promise<Template> {
  const kept = call.work.of(CatalogMemory).isBypassed
    ? undefined
    : entryOf(TEMPLATES, call.catalog, () => new Lru(KEPT_TEMPLATES));
  const known = kept?.get(id);
  if (known) return known;
  const actions = call.registry.model("ir.action.report");
  const [{ report_content: content }] = await read(call.system, actions, [id], ["report_content"]);
  if (!(content instanceof Uint8Array)) {
    throw new UserError(`The report "${name}" has no template.`, "Upload one in its action.");
  }
  const template = openTemplate(content);
  if (template.size <= LARGEST_KEPT) kept?.set(id, template);
  return template;
}
