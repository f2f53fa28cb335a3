// A many2one that is `showing` gives its model a computed field for each of its target's.
import type { Sql } from "../db/sql.ts";
import type { FormHandler } from "../declarations/behaviour.ts";
import type { ModelName } from "../typing/models.ts";
import type { Lines } from "../typing/table.ts";
import type { Dictionary } from "../values/collections.ts";
import { addField, hasGetter } from "./merge-models.ts";
import type { Field, Model } from "./model.ts";

type Members = Record<string, unknown>;

/** The attributes that say how a value looks, as opposed to how it is entered. */
const LOOKS = [
  "string",
  "help",
  "selection",
  "sort",
  "digits",
  "format",
  "converter",
  "filename",
  "order",
  "orderField",
  "unaccented",
  "schemaModel",
] as const;

/** Adds those that are missing, so that each module finds the fields of all before it. */
export function addShownFields(model: Model, models: ReadonlyMap<string, Model>): void {
  for (const link of [...model.fields.values()].filter(({ showsTarget }) => showsTarget)) {
    for (const original of models.get(link.target!)?.fields.values() ?? []) {
      const { name, type, target, module, isBase } = original;
      if (model.fields.has(name) || isBase || type.secret || original.original) continue;
      const shown = { type, target, string: "", source: "computed", readonly: true } as const;
      addField(model, { name: module }, name, shown, false);
      Object.assign(model.fields.get(name)!, { original, shownBy: link });
    }
  }
}

/** Takes from the original, as all modules have left it, what none has altered here. */
export function followOriginal(field: Field): void {
  const original = field.original!;
  for (const key of LOOKS) {
    if (field[key] === undefined || field[key] === "") {
      Object.assign(field, { [key]: original[key] });
    }
  }
  const { invisible } = original.states ?? {};
  if (invisible !== undefined) Object.assign(field, { states: { invisible, ...field.states } });
  field.handlers.choices.push(
    ...original.handlers.choices.map((each) => onTarget(field.shownBy!, each)),
  );
  if (!hasGetter(field.computation)) {
    Object.assign(field, { computation: { ...throughLink(field), ...field.computation } });
  }
}

/** A handler of the target's model must get a row of that model, if it reads any field. */
function onTarget(link: Field, { depends, handle }: FormHandler): FormHandler {
  if (!depends.length) return { depends, handle };
  return {
    depends: [link.name, ...depends.map((name) => `_parent_${link.name}.${name}`)],
    async handle(form, env) {
      const target = await (form as Members)[link.name];
      return target ? await handle(target, env) : [];
    },
  };
}

function throughLink({ name, type, original, shownBy }: Field): Field["computation"] {
  const link = shownBy!.name;
  const { source, computation } = original!;
  if (source === "computed" && !computation.sql) {
    return {
      get: async (row) => (await (row as Members)[link] as Members | null)?.[name],
      search: computation.search &&
        ((operator, operand) => [[`${link}.${name}`, operator, operand]]),
    };
  }
  const sql = (table: unknown): Sql => {
    const value = ((table as Members)[link] as Members)[name];
    if (type.link === "many") return (value as Lines<ModelName>).select(({ id }) => id);
    return type.link ? (value as { id: Sql }).id : value as Sql;
  };
  // The link's on_change fills it.
  return { sql, live: false };
}

/** Has a change of the link fill what it shows, before the modules' own handlers run. */
export function fillOnChange(link: Field): void {
  // The web client would try to save a one2many that it has been given, read-only or not.
  const filled = [...link.model.fields.values()].filter(({ shownBy, type, computation }) =>
    shownBy === link && !["binary", "one2many"].includes(type.name) && !hasGetter(computation)
  );
  const entered = filled.filter(({ original }) => original!.column || original!.scope);
  link.handlers.onChange.unshift({
    depends: [link.name, ...entered.map(({ name }) => `_parent_${link.name}.${name}`)],
    async handle(form): Promise<Dictionary> {
      const target = await (form as Members)[link.name] as Members | null;
      // A link is handed on as it is, since to await it would fetch its target.
      const values = filled.map(async ({ name, original }) => {
        const value = target?.[name] ?? null;
        return [name, original!.column ? value : await value];
      });
      return Object.fromEntries(await Promise.all(values));
    },
  });
}
