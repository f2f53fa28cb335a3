import type { Call } from "../../call/call.ts";
import { and, FALSE, type Sql, sql, TRUE } from "../../db/sql.ts";
import { isUnfrozen } from "../../domain/freezers.ts";
import { orderOf } from "../../domain/order.ts";
import { ruleOf, ruleRefusal } from "../../domain/rules.ts";
import type { Source } from "../../domain/source.ts";
import { targetsOf, valueOf } from "../../domain/table.ts";
import {
  type Field,
  fieldOf,
  isInSql,
  isLink,
  isReference,
  loadValue,
  splitPath,
} from "../../registry/model.ts";
import { choicesOf, labelOf } from "../../registry/titles.ts";
import type { Mode } from "../../typing/env.ts";
import { type Dictionary, entryOf, own } from "../../values/collections.ts";
import { InputError } from "../../values/errors.ts";
import { msg } from "../../values/words.ts";
import { labelsOf } from "../rows/choices.ts";
import { eagerColumns, jsonList, selected } from "../rows/columns.ts";
import { rowsFrom } from "../rows/fetch-rows.ts";
import { timestampOf } from "../rows/guards.ts";
import { plainNameField } from "../rows/load-field.ts";
import type { Row } from "../rows/row.ts";
import { readComputed, readThrough } from "./computed-in-code.ts";
import { isWeighed, overheadOf, sizeOf, weighedId, weighedIds, weighedLines } from "./weight.ts";

interface Output {
  readonly key: string;
  readonly position: number;
  readonly convert?: (selected: never) => unknown;
}

/** Gives the value of one key for each row, once the statement has run. */
type Step = (rows: Row[]) => Promise<readonly unknown[]>;

/** The names of a read as the columns of one statement, and the way back to records. */
export class Projection {
  readonly columns: Sql[] = [];
  readonly #outputs: Output[] = [];
  readonly #children: Projection[] = [];
  readonly #steps = new Map<string, Step>();
  readonly #waiting: { record: Dictionary; eager: unknown[] }[] = [];
  readonly #eagerStart: number;
  readonly #sizes: Sql[] = [];
  /** The bytes of a record and its targets, apart from their texts and their lines. */
  #overhead = 0;

  /** `mostRecords` is how many the statement may find. A relation's own projection has none. */
  constructor(
    private readonly call: Call,
    private readonly source: Source,
    names: readonly string[],
    private readonly mostRecords?: number,
  ) {
    this.#output("id", source.id);
    const dotted = new Map<string, string[]>();
    for (const path of new Set(names)) {
      const [name, rest] = splitPath(path);
      if (rest !== undefined) entryOf(dotted, name, () => []).push(rest);
      else if (name !== "id") this.#addName(name);
    }
    for (const [name, rest] of dotted) this.#addRelated(this.#readable(name), rest);
    if (isWeighed(call)) {
      this.columns[0] = weighedId(
        source.id,
        this.#sizes,
        mostRecords ? this.#overhead : 0,
        mostRecords ?? Infinity,
      );
    }
    this.#eagerStart = this.columns.length;
    if (this.#steps.size) this.columns.push(...eagerColumns(source));
  }

  /** Whether the statement alone answers the read. */
  get isComplete(): boolean {
    return !this.#steps.size && this.#children.every((child) => child.isComplete);
  }

  /** The record for one row of the statement. `complete` adds what SQL could not give. */
  build(columns: readonly unknown[]): Dictionary {
    const record: Dictionary = {};
    for (const { key, position, convert } of this.#outputs) {
      const value = columns[position];
      record[key] = convert && value !== null ? convert(value as never) : value;
    }
    if (this.#steps.size) {
      const eager = columns.slice(
        this.#eagerStart,
        this.#eagerStart + this.source.model.eager.length,
      );
      this.#waiting.push({ record, eager });
    }
    return record;
  }

  async complete(): Promise<void> {
    const rows = rowsFrom(this.call, this.source.model, this.#waiting.map(({ eager }) => eager));
    const run = async ([key, step]: [string, Step]): Promise<void> => {
      (await step(rows)).forEach((value, at) => this.#waiting[at].record[key] = value);
    };
    await Promise.all([
      ...rows.length ? [...this.#steps].map(run) : [],
      ...this.#children.map((child) => child.complete()),
    ]);
  }

  #output(key: string, column: Sql, convert?: Output["convert"]): void {
    this.#overhead += overheadOf(key);
    this.#outputs.push({ key, position: this.columns.push(column) - 1, convert });
  }

  #readable(name: string): Field {
    const field = fieldOf(this.source.model, name);
    this.call.checks?.requireField(field, "read");
    if (field.type.link === "many") this.call.checks?.require(field.related!, "read");
    return field;
  }

  #addName(name: string): void {
    const { source } = this;
    if (name === "_timestamp") return this.#output(name, sql`${timestampOf(source.alias)}::text`);
    if (name === "_write" || name === "_delete") return this.#addRight(name.slice(1) as Mode);
    if (name.endsWith(":string")) return this.#addLabel(name, this.#readable(name.slice(0, -7)));
    this.#addValue(this.#readable(name));
  }

  #addRight(mode: Mode): void {
    const isGranted = this.call.checks?.can(this.source.model, mode) ?? true;
    const isAllowed = isGranted
      ? and([ruleOf(this.source, mode), isUnfrozen(this.source, mode)])
      : FALSE;
    this.#output(`_${mode}`, sql`(${isAllowed}) is true`);
  }

  #addLabel(key: string, field: Field): void {
    const { selection, type } = field;
    if (!selection && !isReference(field)) {
      throw new InputError(msg("{field} has no labels.", { field: labelOf(field) }));
    }
    if (type.name !== "selection" || typeof selection === "string" || !isInSql(field)) {
      return void this.#steps.set(key, (rows) => labelsOf(this.call, field, rows));
    }
    const labels = new Map(choicesOf(field));
    const value = sql`coalesce(${valueOf(this.source, field)}, '')`;
    this.#output(key, value, (choice: string) => labels.get(choice) ?? choice);
  }

  #addValue(field: Field): void {
    const { call, source } = this;
    const { name, model, type } = field;
    const asSize = type.name === "binary" && own(call.context, `${model.name}.${name}`) === "size";
    if (
      name === "rec_name" && model.recName &&
      call.checks?.canField(fieldOf(model, model.recName), "read") === false
    ) {
      // Clients read every record's name, so a hidden one is masked instead of refused.
      this.#output(name, sql`'(' || ${source.id} || ')'`);
    } else if (!isInSql(field)) {
      this.#steps.set(name, (rows) => readComputed(call, field, rows, asSize));
    } else if (asSize) {
      this.#output(name, sql`coalesce(octet_length(${valueOf(source, field)}), 0)`);
    } else if (type.link === "many") {
      const ids = this.#lines(field, (target) => target.id);
      this.#output(
        name,
        isWeighed(call) ? weighedIds(ids, this.mostRecords ?? Infinity) : sql`array(${ids})`,
      );
    } else {
      const size = sizeOf(source, plainNameField(field) ?? field);
      if (size) this.#sizes.push(size);
      this.#output(
        name,
        selected(source, field),
        type.load && ((value) => loadValue(field, value)),
      );
    }
  }

  #lines(field: Field, column: (target: Source) => Sql): Sql {
    const { target, from, link } = targetsOf(this.source, field);
    const order = orderOf(target.trusted(), field.order);
    return sql`select ${column(target)} from ${from}
      where ${and([link, ruleOf(target, "read")])} order by ${order}`;
  }

  #addRelated(field: Field, names: string[]): void {
    const key = `${field.name}.`;
    if (!isLink(field)) {
      throw new InputError(msg("{field} is not a relation.", { field: labelOf(field) }));
    }
    // Code that computes a field of a past target needs a call of that moment.
    const needsCode = (): boolean =>
      !new Projection(this.call.trusted, this.source.trusted().open(field.related!), names)
        .isComplete;
    if (!field.related || !isInSql(field) || field.datetimeField && needsCode()) {
      return void this.#steps.set(key, (rows) => readThrough(this.call, field, rows, names));
    }
    if (field.type.link === "one") return this.#addTarget(key, field, names);
    let child: Projection;
    const lines = this.#lines(
      field,
      (target) => jsonList((child = this.#child(this.call, target, names)).columns),
    );
    this.#output(
      key,
      sql`to_json(${
        isWeighed(this.call) ? weighedLines(lines, child!.#overhead) : sql`array(${lines})`
      })`,
      (found: unknown[][]) => found.map((line) => child.build(line)),
    );
  }

  #addTarget(key: string, field: Field, names: string[]): void {
    const targets = targetsOf(this.source, field);
    const isPublic = isPublicRead(targets.target.model, names);
    const target = isPublic ? targets.target.trusted() : targets.target;
    target.scope.checks?.require(target.model, "read");
    const child = this.#child(isPublic ? this.call.trusted : this.call, target, names);
    this.#overhead += child.#overhead;
    const rule = ruleOf(target, "read");
    const columns = jsonList(child.columns);
    const value = rule === TRUE ? columns : sql`case when ${rule} then ${columns} else '[]' end`;
    this.#output(
      key,
      sql`(select ${value} from ${targets.from} where ${targets.link} limit 1)`,
      (found: unknown[]) => {
        if (!found.length) throw ruleRefusal(target.model, "read");
        return child.build(found);
      },
    );
  }

  #child(call: Call, target: Source, names: string[]): Projection {
    const child = new Projection(call, target, names);
    this.#children.push(child);
    return child;
  }
}

/** Whether a read through a link asks for no more than a name that anybody may see. */
export function isPublicRead(model: Source["model"], names: readonly string[]): boolean {
  return model.publicName === true && names.every((name) => name === "rec_name" || name === "id");
}
