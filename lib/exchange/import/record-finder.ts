import { sql, typedList } from "../../db/sql.ts";
import { valueOf } from "../../domain/table.ts";
import type { Call } from "../../call/call.ts";
import { searchRead } from "../../orm/read/read.ts";
import { isPublicRead } from "../../orm/read/projection.ts";
import { type Field, isInSql, isSearchable, labelOf } from "../../registry/model.ts";
import { chunks, type Dictionary, groupBy } from "../../values/collections.ts";
import { InputError } from "../../values/errors.ts";
import { shown } from "../../values/expect.ts";
import { LIMITS } from "../../values/limits.ts";

/** Finds records by one of their fields, all at once, and as far as the caller may see them. */
export class RecordFinder {
  readonly #wanted = new Set<string>();
  readonly #found = new Map<string, number[]>();

  constructor(private readonly call: Call, private readonly key: Field) {
    const { type } = key;
    if (!isSearchable(key) || type.link || type.column !== "text" && type.column !== "integer") {
      throw new InputError(`Records cannot be looked up by ${labelOf(key)}.`);
    }
  }

  want(name: string): void {
    const isPossible = this.key.type.column === "text" || String(Number(name) | 0) === name;
    if (isPossible) this.#wanted.add(name);
  }

  /** Looks up the names that are still missing. */
  async load(): Promise<void> {
    // An inactive record counts only where no active one has the name.
    await this.#search(true);
    if (this.key.model.fields.has("active")) await this.#search(false);
  }

  has(name: string): boolean {
    return this.#found.has(name);
  }

  idOf(name: string): number {
    const { model, name: key, string } = this.key;
    const ids = this.#found.get(name) ?? [];
    if (ids.length === 1) return ids[0];
    const having = `the ${key === "rec_name" ? "name" : `"${string}"`} ${shown(name)}`;
    if (!ids.length) throw new InputError(`No record of "${model.string}" has ${having}.`);
    throw new InputError(
      `${ids.length} records of "${model.string}" have ${having}.`,
      'To tell them apart, end the column\'s path with another of their fields, such as "/id".',
    );
  }

  async #search(onlyActive: boolean): Promise<void> {
    const { model, name: key, type, computation } = this.key;
    const isPublic = key === "rec_name" && isPublicRead(model, [key]);
    const call = (isPublic ? this.call.trusted : this.call).withContext({
      active_test: onlyActive,
    });
    const operand = (name: string): unknown => type.column === "text" ? name : Number(name);
    const search = (clause: unknown[], names: string[]): Promise<Dictionary[]> =>
      searchRead(call, model, { domain: [clause], order: [["id", null]] }, names);
    const note = (name: string, records: Dictionary[]): void => {
      if (records.length && this.#wanted.delete(name)) {
        this.#found.set(name, records.map(({ id }) => id as number));
      }
    };
    for (const names of chunks([...this.#wanted], LIMITS["records per call"])) {
      const records = await search(this.#among(names.map(operand)), [key]);
      for (const group of groupBy(records, (record) => String(record[key]))) note(...group);
    }
    if (!computation.search) return;
    // A searcher may know records by more than their names, say by a code. These travel together.
    await Promise.all(
      [...this.#wanted].map(async (name) =>
        note(name, await search([key, "=", operand(name)], ["id"]))
      ),
    );
  }

  /** A searcher may know only the parts of a name, so where SQL gives the whole, that is asked. */
  #among(values: unknown[]): unknown[] {
    const { call, key } = this;
    if (!key.computation.search || !isInSql(key)) return [key.name, "in", values];
    const source = call.trusted.open(key.model);
    const isNamed = sql`${valueOf(source, key)} = any(${typedList(values, key.type.column!)})`;
    return ["id", "in", sql`select ${source.id} from ${source.from} where ${isNamed}`];
  }
}
