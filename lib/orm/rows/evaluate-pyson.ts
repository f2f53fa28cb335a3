import type { Call } from "../../call/call.ts";
import { namesIn } from "../../pyson/lookups.ts";
import { evaluate } from "../../pyson/statement.ts";
import { type Field, type Model, splitPath } from "../../registry/model.ts";
import { type Dictionary, distinct, entryOf, groupBy } from "../../values/collections.ts";
import { awaited, plainValue, type Row } from "./row.ts";

const PARENT = "_parent_";

/** The field of the record itself that a name in PYSON or in `depends` starts from, if any. */
export function ownField(model: Model, path: string): Field | undefined {
  const [name] = splitPath(path);
  return model.fields.get(name.startsWith(PARENT) ? name.slice(PARENT.length) : name);
}

/** The same, followed by the fields that the name goes on to, across many2ones. */
export function fieldsAlong(model: Model, path: string): Field[] {
  const [field, rest] = [ownField(model, path), splitPath(path)[1]];
  if (!field) return [];
  return [field, ...rest && field.type.link === "one" ? fieldsAlong(field.related!, rest) : []];
}

/** The fields of the record itself that a value's statements read. */
export function fieldsReadBy(model: Model, value: unknown): Field[] {
  return distinct(namesIn(value).flatMap((path) => ownField(model, path) ?? []));
}

const PATHS = new WeakMap<object, string[]>();

/** Evaluates a value's statements for each row, with that row's values as a form would have them. */
export async function evaluateFor(
  call: Call,
  model: Model,
  rows: readonly Row[],
  value: object,
): Promise<unknown[]> {
  const paths = entryOf(PATHS, value, () => namesIn(value));
  const { surroundings } = call;
  if (!paths.length) return Array(rows.length).fill(evaluate(value, {}, surroundings));
  const contexts = await Promise.all(rows.map((row) => valuesOf(model, row, paths)));
  const context = contextOf(call);
  return contexts.map((values) => evaluate(value, { ...values, context }, surroundings));
}

// Clients send the user's groups in the context, but a rule must not take their word for it.
export function contextOf(call: Call): Dictionary {
  return { ...call.context, groups: call.rights.user.groups };
}

/** What some paths of a statement stand for in a row. */
export async function valuesOf(
  model: Model,
  row: Row,
  paths: readonly string[],
): Promise<Dictionary> {
  const entries = [...groupBy(paths, (path) => splitPath(path)[0])].map(async ([name, alike]) => {
    const field = ownField(model, name);
    if (!field) return [];
    const below = alike.flatMap((path) => splitPath(path)[1] ?? []);
    const isParent = name.startsWith(PARENT);
    const isFollowed = field.type.link === "one" && (isParent || below.length > 0);
    const target = isFollowed ? await awaited(row, field) as Row | null : null;
    const values = target ? await valuesOf(field.related!, target, below) : undefined;
    if (isParent) return [[name, values]];
    const dotted = Object.entries(values ?? {}).map(([path, value]) => [`${name}.${path}`, value]);
    return [[name, await plainValue(row, field)], ...dotted];
  });
  return Object.fromEntries((await Promise.all(entries)).flat());
}
