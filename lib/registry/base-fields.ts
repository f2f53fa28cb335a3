import { sql } from "../db/sql.ts";
import { declare, type FieldDeclaration } from "../fields/field.ts";
import { char, computed, integer, many2one } from "../fields/mod.ts";
import { timestamp } from "../fields/moments.ts";
import type { BaseFields } from "../typing/fields.ts";

export const BASE_FIELDS: Record<keyof BaseFields, FieldDeclaration> = {
  id: integer("ID", { readonly: true }),
  create_uid: many2one("res.user", "Created by", { readonly: true }),
  create_date: timestamp("Created at", { readonly: true }),
  write_uid: many2one("res.user", "Edited by", { readonly: true }),
  write_date: timestamp("Edited at", { readonly: true }),
  rec_name: computed(char("Record Name")),
  xml_id: computed(char("Declared as")),
};

/** The column in which a frozen record has the values of its `kept` formulas, as text by their names. */
export const KEPT_VALUES = "kept_values";

export const KEPT_VALUES_FIELD: FieldDeclaration = declare({
  name: "char",
  column: "jsonb",
  lazy: true,
  secret: true,
  parse: (value) => value,
  select: () => sql`null::text`,
}, { string: "Kept values", readonly: true });
