// What a model's `nameIndex` covers: the texts in which its search by name looks, table by table.
import { raw, spelled, Sql, sql } from "../db/sql.ts";
import { groupBy } from "../values/collections.ts";
import { type Field, isReference, isStored, isText, type Model } from "./model.ts";

/** Some texts of one table, which share an index, and the relations that lead to more. */
export interface SoughtTexts {
  readonly model: Model;
  /** By the name of its field, each as SQL over the table's bare columns. */
  readonly texts: ReadonlyMap<string, Sql>;
  readonly beyond: ReadonlyMap<Field, SoughtTexts>;
}

const known = new WeakMap<Model, SoughtTexts | undefined>();

/** Nothing unless an index can hold every text, since one that is left out needs a scan anyway. */
export function soughtTexts(model: Model): SoughtTexts | undefined {
  if (!model.nameIndex) return undefined;
  if (!known.has(model)) {
    const name = nameFormula(model);
    const paths = (model.foundBy ?? []).map((path) => path.split("."));
    known.set(model, name && along(model, paths, new Map([["rec_name", name]])));
  }
  return known.get(model);
}

/** The tables that get an index for a model's search by name. */
export function indexedTexts(model: Model): SoughtTexts[] {
  const within = (each: SoughtTexts): SoughtTexts[] => [
    ...each.texts.size ? [each] : [],
    ...[...each.beyond.values()].flatMap(within),
  ];
  const sought = soughtTexts(model);
  return sought ? within(sought) : [];
}

function along(
  model: Model,
  paths: readonly string[][],
  texts: Map<string, Sql> = new Map(),
): SoughtTexts | undefined {
  if (!isStored(model)) return undefined;
  const beyond = new Map<Field, SoughtTexts>();
  for (const [name, group] of groupBy(paths, ([first]) => first)) {
    const field = model.fields.get(name);
    if (!field || field.computation.search) return undefined;
    const rests = group.map((path) => path.slice(1));
    if (rests.some((rest) => !rest.length)) {
      if (!isPlainText(field)) return undefined;
      texts.set(name, field.column!);
    } else {
      const further = isPlainRelation(field) && along(field.related!, rests);
      if (!further) return undefined;
      beyond.set(field, further);
    }
  }
  return { model, texts, beyond };
}

function isPlainText(field: Field | undefined): boolean {
  return Boolean(field?.column) && isText(field!) && !field!.translate;
}

function isPlainRelation({ related, column, links, datetimeField }: Field): boolean {
  if (!related || datetimeField) return false;
  if (!links) return Boolean(column);
  return !links.target && Boolean(links.origin.column) && !isReference(links.origin);
}

/** Quoted texts and names, and the words that PostgreSQL is sure to take in an index. */
const IMMUTABLE =
  /'[^']*'|"[^"]*"|::text\b|\|\||<>|[\s(),=]|\b(coalesce|nullif|lower|upper|trim|case|when|then|else|end|is|not|null|and|or)\b/gi;

/** The formula of `rec_name`, if it reads nothing but plain texts of the record itself. */
function nameFormula({ fields }: Model): Sql | undefined {
  const { sql: write, search } = fields.get("rec_name")?.computation ?? {};
  if (!write || search) return undefined;
  const refuse = (): never => {
    throw new RangeError();
  };
  const columns = new Proxy({}, {
    get(_, name) {
      const field = fields.get(name as string);
      return isPlainText(field) ? field!.column : refuse();
    },
  });
  try {
    const formula = write(columns, new Proxy({}, { get: refuse }) as never);
    if (!isFixed(formula)) return undefined;
    const text = spelled(formula);
    return text.replace(IMMUTABLE, "") ? undefined : sql`(${raw(text)})::text`;
  } catch {
    return undefined;
  }
}

function isFixed({ parts }: Sql): boolean {
  return parts.every((part) => typeof part === "string" || part instanceof Sql && isFixed(part));
}
