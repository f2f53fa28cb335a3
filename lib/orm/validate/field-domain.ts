import type { Call } from "../../call/call.ts";
import { FailedShortcut } from "../../db/errors.ts";
import { join, Parameter, raw, settle, Sql, sql, typed, typedList } from "../../db/sql.ts";
import { conditionOf } from "../../domain/condition.ts";
import { splitReference } from "../../fields/reference.ts";
import { type Field, isLink, isReference, type Model } from "../../registry/model.ts";
import { helpOf, labelOf } from "../../registry/titles.ts";
import { type Dictionary, entryOf, groupBy, own } from "../../values/collections.ts";
import { UserError, ValidationError } from "../../values/errors.ts";
import { shown } from "../../values/expect.ts";
import { msg } from "../../values/words.ts";
import { encodeWire } from "../../wire/json.ts";
import { readExisting } from "../read/read.ts";
import { evaluateFor } from "../rows/evaluate-pyson.ts";
import { refuseIf } from "../rows/guards.ts";
import { backingOf, plainValue, type Row } from "../rows/row.ts";
import { meetsPlainly } from "./quick-domains.ts";

interface Filled {
  readonly row: Row;
  readonly value: unknown;
}

/** Records that must all match one domain. */
interface Test {
  readonly model: Model;
  readonly domain: unknown;
  /** A form, which stands in for a stored record. */
  readonly form?: Row;
  readonly subjects: Map<number, Filled>;
}

/**
 * Checks each record's value against the field's domain, as evaluated with that record's values.
 * If nothing but COMMIT follows, the check travels with that.
 */
export async function validateDomain(
  call: Call,
  field: Field,
  filled: readonly Filled[],
  isLast: boolean,
): Promise<void> {
  const domains = await evaluateFor(call, field.model, filled.map(({ row }) => row), field.domain!);
  const tests = new Map<unknown, Test>();
  for (const [at, each] of filled.entries()) {
    const { model, domain, ids, form } = subjectOf(call, field, each, domains[at]);
    if (!model || !(domain as unknown[] | undefined)?.length) continue;
    if (!isLink(field) && meetsPlainly(model, each.row, domain)) continue;
    const key = form ?? `${model.name}:${encodeWire(domain)}`;
    const { subjects } = entryOf(tests, key, () => ({ model, domain, form, subjects: new Map() }));
    for (const id of ids) subjects.set(id, each);
  }
  const compiled = await Promise.all(
    [...tests.values()].map(async (test) => ({
      test,
      match: split(await settle(await matchOf(call, test))),
    })),
  );
  const shapes = [...groupBy(compiled, ({ match }) => shapeOf(match)).values()];
  if (isLast && !call.work.given.isRerun) {
    for (const alike of shapes) refuseIf(call, firstFailure(alike), () => new FailedShortcut());
    return;
  }
  const failures = await Promise.all(shapes.map(async (alike) => {
    const [failure] = await call.transaction.query(firstFailure(alike)) as unknown[] as number[][];
    return failure ? [{ test: alike[failure[0]].test, id: failure[1] }] : [];
  }));
  const [first] = failures.flat();
  if (first) throw await refusal(call, field, first.test, first.id);
}

function subjectOf(
  call: Call,
  field: Field,
  { row, value }: Filled,
  domain: unknown,
): { model?: Model; domain: unknown; ids: number[]; form?: Row } {
  if (field.related) {
    return {
      model: field.related,
      domain,
      ids: [value as number].flat().filter((id) => id >= 0),
    };
  }
  if (!isReference(field)) {
    return { model: field.model, domain, ids: [row.id], form: backingOf(row).draft && row };
  }
  const [name, id] = splitReference(value as string);
  return {
    model: call.registry.models.get(name),
    domain: own(domain as Dictionary, name),
    ids: [id],
  };
}

/** Whether the record `subject.id` passes the test. */
async function matchOf(call: Call, { model, domain, form }: Test): Promise<Sql> {
  const source = call.trusted.open(model);
  const columns = form && await Promise.all(model.eager.map(async (field) => {
    const value = field.name === "id" ? form.id : await plainValue(form, field);
    return sql`${typed(value, field.type.column!)} as ${field.column!}`;
  }));
  const from = columns ? sql`(select ${join(columns)}) ${source.alias}` : source.from;
  const condition = conditionOf(source, domain);
  return sql`exists (select from ${from} where ${source.id} = subject.id and ${condition})`;
}

function shapeOf({ texts, parameters }: Split): string {
  return JSON.stringify([texts, parameters.map(({ type, value }) => [type, Array.isArray(value)])]);
}

/**
 * Tests that differ only in their values become one statement: each parameter turns into a column
 * of a table of tests. So a thousand records with a thousand dates cost one query.
 */
function firstFailure(alike: readonly { test: Test; match: Split }[]): Sql {
  const [{ test, match: { texts, parameters } }] = alike;
  if (alike.length === 1 && test.subjects.size === 1) {
    // The usual case, in a form that is much quicker to plan.
    const [id] = test.subjects.keys();
    const match = new Sql(texts.flatMap((text, at) => [text, parameters[at] ?? ""]));
    return sql`select 0, subject.id from (select ${id}) subject(id) where not ${match}`;
  }
  const columns = parameters.map(({ type, value }, at) => {
    const values = alike.map(({ match }) => match.parameters[at].value);
    if (!Array.isArray(value)) {
      return { list: new Parameter(type, values as string[]), use: `test.p${at}` };
    }
    const literals = values.map((items) => arrayLiteral(items as string[]));
    return { list: new Parameter("text", literals), use: `test.p${at}::${type}[]` };
  });
  const match = raw(texts.map((text, at) => text + (columns[at]?.use ?? "")).join(""));
  const lists = [
    typedList([...alike.keys()], "integer"),
    typedList(alike.map(({ test }) => `{${[...test.subjects.keys()]}}`), "text"),
    ...columns.map(({ list }) => new Sql([list])),
  ];
  const names = raw(columns.map((_, at) => `, p${at}`).join(""));
  return sql`select test.position, subject.id
    from unnest(${join(lists)}) test(position, ids${names}),
      unnest(test.ids::integer[]) subject(id)
    where not ${match} limit 1`;
}

function arrayLiteral(items: readonly string[]): string {
  return `{${items.map((item) => `"${item.replace(/["\\]/g, "\\$&")}"`)}}`;
}

async function refusal(
  call: Call,
  field: Field,
  { model, subjects }: Test,
  id: number,
): Promise<Error> {
  if (!call.rights.canField(field, "read")) {
    return new ValidationError(
      msg("The field {field} does not allow its value.", { field: labelOf(field) }),
      helpOf(field),
    );
  }
  const value = isLink(field) ? await nameOf(call, model, id) : shown(subjects.get(id)!.value);
  return new ValidationError(
    value === undefined
      ? msg("The field {field} does not allow the record {id}.", { field: labelOf(field), id })
      : msg("The field {field} does not allow {value}.", { field: labelOf(field), value }),
    helpOf(field),
  );
}

// The message must not give away the name of a record that the user may not read.
async function nameOf(call: Call, model: Model, id: number): Promise<string | undefined> {
  const found = await readExisting(call.checked, model, [id], ["rec_name"]).catch((error) => {
    if (!(error instanceof UserError)) throw error;
  });
  return found?.has(id) ? shown(found.get(id)!.rec_name) : undefined;
}

/** A piece of SQL whose parameters stand between each two texts. */
interface Split {
  readonly texts: string[];
  readonly parameters: Parameter[];
}

function split({ parts }: Sql, into: Split = { texts: [""], parameters: [] }): Split {
  for (const part of parts) {
    if (typeof part === "string") into.texts[into.texts.length - 1] += part;
    else if (part instanceof Sql) split(part, into);
    else into.parameters.push(part as Parameter), into.texts.push("");
  }
  return into;
}
