import type { Call } from "../../call/call.ts";
import { type Sql, sql, typedList } from "../../db/sql.ts";
import { valueOf } from "../../domain/table.ts";
import { isPublicRead } from "../../orm/read/projection.ts";
import { searchRead } from "../../orm/read/read.ts";
import { type Field, isInSql } from "../../registry/model.ts";
import { type Dictionary, distinct, groupBy } from "../../values/collections.ts";
import { escapeLike } from "../../values/text.ts";
import {
  caseless,
  caselessInSql,
  type Fold,
  FOLDS,
  normalForms,
  SAME_LETTERS,
} from "../spelling/letters.ts";

export interface Candidate {
  readonly id: number;
  /** Its own, which need not be the one that found it. */
  readonly name: string;
}

export type Found = readonly (readonly [name: string, candidates: Candidate[]])[];

/** The ways to search for many names in one field. Each takes one round trip, or none. */
export class NameSearch {
  readonly #call: Call;

  constructor(call: Call, private readonly key: Field, onlyActive: boolean) {
    const isPublic = key.name === "rec_name" && isPublicRead(key.model, [key.name]);
    this.#call = (isPublic ? call.trusted : call).withContext({ active_test: onlyActive });
  }

  /** The records whose field is the name, in any normal form. */
  async named(names: readonly string[]): Promise<Found> {
    const { key } = this;
    const operands = names.flatMap((name) => this.#operandsOf(name));
    // A searcher may know only the parts of a name, so where SQL gives the whole, that is asked.
    const clause = key.computation.search && isInSql(key)
      ? this.#among((value) => value, operands)
      : [key.name, "in", operands];
    return this.#closest(names, await this.#search(clause), SAME_LETTERS);
  }

  /** Those that the field's searcher finds, which may know records by a code, say. */
  knownAs(names: readonly string[]): Promise<Found> {
    return this.#askSearcher(names, async (name) => {
      const clauses = this.#operandsOf(name).map((operand) => [this.key.name, "=", operand]);
      return (await this.#search(["OR", ...clauses])).map((record) => this.#candidate(record));
    });
  }

  async namedInAnyCase(names: readonly string[]): Promise<Found> {
    if (!isInSql(this.key)) return [];
    const folded = distinct(names.map(caseless));
    const clause = this.#among((value) => caselessInSql(value, folded), folded);
    return this.#closest(names, await this.#search(clause), FOLDS);
  }

  /** `ilike` may overlook accents or take a part for the whole, so a record must show the name. */
  knownInAnyCase(names: readonly string[]): Promise<Found> {
    const { key } = this;
    const texts = [...key.model.fields.values()].filter((field) =>
      field.column && field.type.name === "char" && !field.type.secret &&
      (this.#call.checks?.canSee(field) ?? true)
    ).map(({ name }) => name).concat(key.name);
    return this.#askSearcher(names, async (name) => {
      const clauses = normalForms(name).map((form) => [key.name, "ilike", escapeLike(form)]);
      const records = await this.#search(["OR", ...clauses], texts);
      return records.filter((record) =>
        texts.some((text) => caseless(String(record[text] ?? "")) === caseless(name))
      ).map((record) => this.#candidate(record));
    });
  }

  /** Only a search for each name tells which name found a record. They travel together. */
  #askSearcher(
    names: readonly string[],
    search: (name: string) => Promise<Candidate[]>,
  ): Promise<Found> {
    const asked = this.key.computation.search ? names : [];
    return Promise.all(asked.map(async (name) => [name, await search(name)] as const));
  }

  /** For each name, the records whose own names are the most like it. */
  #closest(
    names: readonly string[],
    records: readonly Dictionary[],
    folds: readonly Fold[],
  ): Found {
    const candidates = records.map((record) => this.#candidate(record));
    const indexes = folds.map((fold) => groupBy(candidates, ({ name }) => fold(name)));
    return names.map((name) => [
      name,
      folds.map((fold, at) => indexes[at].get(fold(name))).find(Boolean) ?? [],
    ]);
  }

  #among(change: (value: Sql) => Sql, operands: readonly unknown[]): unknown[] {
    const { key } = this;
    const source = this.#call.trusted.open(key.model);
    const list = typedList(operands, key.type.column!);
    const isNamed = sql`${change(valueOf(source, key))} = any(${list})`;
    return ["id", "in", sql`select ${source.id} from ${source.from} where ${isNamed}`];
  }

  #search(clause: unknown[], names: string[] = [this.key.name]): Promise<Dictionary[]> {
    const query = { domain: [clause], order: [["id", null]] };
    return searchRead(this.#call, this.key.model, query, names);
  }

  #operandsOf(name: string): unknown[] {
    return this.key.type.column === "text" ? normalForms(name) : [Number(name)];
  }

  #candidate(record: Dictionary): Candidate {
    return { id: record.id as number, name: String(record[this.key.name] ?? "") };
  }
}
