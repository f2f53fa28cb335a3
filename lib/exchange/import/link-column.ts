import type { Call } from "../../call/call.ts";
import { fieldOf, isReference, type Model, requireTable } from "../../registry/model.ts";
import { titleOf } from "../../registry/titles.ts";
import { entryOf } from "../../values/collections.ts";
import { Decimal } from "../../values/decimal.ts";
import { InputError, UserError } from "../../values/errors.ts";
import { shown } from "../../values/expect.ts";
import { msg } from "../../values/words.ts";
import { inColumn, type Step, stepOf } from "../paths.ts";
import { inLanguage } from "../translations.ts";
import { splitList } from "../spelling/lists.ts";
import { type Column, isSpread } from "./column-tree.ts";
import { inCell, type InputTable, isBlank, located } from "./input-table.ts";
import { RecordFinder } from "./record-finder.ts";
import { StoredCell } from "./stored-cell.ts";

type Target = readonly [model: Model, name: string];

/** What stands for every record of a model in a reference. */
const ANY_RECORD = "-1";

/** A column that names related records. */
export class LinkColumn {
  readonly #finders = new Map<Model, RecordFinder>();
  /** For each model, the first row that needs it. */
  readonly #firstRows = new Map<Model, number>();

  constructor(
    private readonly call: Call,
    private readonly table: InputTable,
    private readonly column: Column,
  ) {
    const { field, form, rest, at } = column;
    inColumn(table.headings[at], () => {
      if (isReference(field) && (form === "label" || rest !== undefined)) {
        throw new InputError(
          msg('Import a reference as "model,name", in a column "{name}".', { name: field.name }),
        );
      }
      if (field.related && form !== "declared") this.#finderOf(field.related);
    });
    for (const row of table.rows.keys()) {
      for (const [model, name] of this.#targetsAt(row)) {
        if (this.#isDeclared(name)) continue;
        inCell(table, row, column, () => this.#finderOf(model)).want(name);
        entryOf(this.#firstRows, model, () => row);
      }
    }
  }

  /** Looks up the names that are still missing. Records of `awaited` may be yet to come. */
  async load(awaited?: Model): Promise<void> {
    await Promise.all(
      [...this.#firstRows].map(([model, row]) =>
        this.#finderOf(model).load({ anyCase: model !== awaited }).catch((error: unknown) => {
          throw error instanceof UserError
            ? located(error, this.table, row, [this.column.at])
            : error;
        })
      ),
    );
  }

  /** Whether a row names a record of `model` that has not been found. */
  lacks(row: number, model: Model): boolean {
    return this.#targetsAt(row).some(([of, name]) =>
      of === model && name !== ANY_RECORD && !this.#isDeclared(name) &&
      !this.#finderOf(of).has(name)
    );
  }

  /** The ids, or the reference, that a row names. */
  pointersAt(row: number): (number | string)[] {
    const { field } = this.column;
    return this.#targetsAt(row).map(([model, name]) =>
      inCell(this.table, row, this.column, () => {
        if (isReference(field) && name === ANY_RECORD) return `${model.name},${name}`;
        const id = this.#idOf(model, name);
        return isReference(field) ? `${model.name},${id}` : id;
      })
    );
  }

  #targetsAt(row: number): Target[] {
    const { table, column } = this;
    const { field, at } = column;
    const cell = table.rows[row][at];
    return inCell(table, row, column, (): Target[] => {
      if (isBlank(cell)) return [];
      const isName = ["string", "number", "bigint"].includes(typeof cell) ||
        cell instanceof Decimal || cell instanceof StoredCell && cell.sound();
      if (!isName) {
        throw new InputError(msg("Expected a name, got {value}.", { value: shown(cell) }));
      }
      const text = String(cell).trim();
      if (!text) return [];
      if (!field.related) return [this.#referenced(text)];
      const isList = field.type.link === "many" && !isSpread(column);
      return (isList ? splitList(text) : [text]).map((name) => [field.related!, name]);
    });
  }

  #referenced(text: string): Target {
    const comma = text.indexOf(",");
    if (comma < 0) throw new InputError('Expected a reference as "model,name".');
    const model = requireTable(this.call.registry.model(text.slice(0, comma).trim()));
    return [model, text.slice(comma + 1).trim()];
  }

  #isDeclared(name: string): boolean {
    return this.column.form === "declared" && this.call.catalog.declared.has(name);
  }

  /** Among declared ids, a record that has none goes by its name. */
  #idOf(model: Model, name: string): number {
    if (this.column.form !== "declared") return this.#finderOf(model).idOf(name);
    const declared = this.call.catalog.declared.get(name);
    if (declared?.model === model.name) return declared.id;
    if (!declared && this.#finderOf(model).knows(name)) return this.#finderOf(model).idOf(name);
    throw new InputError(
      msg('No record of "{model}" is declared as {name}, or so named.', {
        model: titleOf(model),
        name: shown(name),
      }),
    );
  }

  #finderOf(model: Model): RecordFinder {
    return entryOf(this.#finders, model, () => {
      const { rest = "rec_name" } = this.column;
      const { field, language }: Pick<Step, "field" | "language"> = /^\w+:lang=/.test(rest)
        ? stepOf(model, rest)
        : { field: fieldOf(model, rest) };
      return new RecordFinder(inLanguage(this.call, language), field);
    });
  }
}
