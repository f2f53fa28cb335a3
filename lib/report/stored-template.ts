import type { Call } from "../call/call.ts";
import type { Catalog } from "../call/catalog.ts";
import { CatalogMemory } from "../call/catalog-memory.ts";
import { read } from "../orm/read/read.ts";
import { entryOf } from "../values/collections.ts";
import { UserError } from "../values/errors.ts";
import { Lru } from "../values/lru.ts";
import { msg } from "../values/words.ts";
import type { ActionDefinition } from "../view/actions.ts";
import { openerFor, type Template } from "./template/template.ts";

/** What an action prints with. */
interface Stored {
  readonly template: Template;
  readonly asPdf: boolean;
}

const KEPT_TEMPLATES = 16;
const LARGEST_KEPT = 1024 * 1024;

// Apart from the catalog's own memory, whose many places are meant for small things.
const TEMPLATES = new WeakMap<Catalog, Lru<number, Stored>>();

/** An action's template, opened. A small one is kept until the epoch changes. */
export async function storedTemplate(
  call: Call,
  { id, name }: ActionDefinition,
): Promise<Stored> {
  const kept = call.work.of(CatalogMemory).isBypassed
    ? undefined
    : entryOf(TEMPLATES, call.catalog, () => new Lru(KEPT_TEMPLATES));
  const known = kept?.get(id);
  if (known) return known;
  const actions = call.registry.model("ir.action.report");
  const names = ["report_content", "extension"];
  const [{ report_content: content, extension }] = await read(call.system, actions, [id], names);
  if (!(content instanceof Uint8Array)) {
    throw new UserError(
      msg('The report "{name}" has no template.', { name }),
      "Upload one in its action.",
    );
  }
  const asPdf = extension === "pdf";
  const open = await openerFor(content);
  const stored = { template: open(content, asPdf), asPdf };
  if (stored.template.size <= LARGEST_KEPT) kept?.set(id, stored);
  return stored;
}
