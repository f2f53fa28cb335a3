import type { Call } from "../../call/call.ts";
import { or, type Sql, sql, typedList } from "../../db/sql.ts";
import { valueOf } from "../../domain/table.ts";
import { isPublicRead } from "../../orm/read/projection.ts";
import { searchRead } from "../../orm/read/read.ts";
import { type Field, isInSql } from "../../registry/model.ts";
import { type Dictionary, distinct, groupBy } from "../../values/collections.ts";
import { caseless, caselessInSql, normalForms } from "../spelling/letters.ts";

export interface Candidate {
  readonly id: number;
  /** Its own, which need not be the one that found it. */
  readonly name: string;
}

export type Found = Map<string, Candidate[]>;

/** The ways to search for many names in one field. Their round trips do not grow with the names. */
export class NameSearch {
  readonly #call: Call;
  /** Whether a search in the field may find records by more than its value, say by a code. */
  readonly #isBroad: boolean;

  constructor(call: Call, private readonly key: Field, onlyActive: boolean) {
    const isPublic = key.name === "rec_name" && isPublicRead(key.model, [key.name]);
    this.#call = (isPublic ? call.trusted : call).withContext({ active_test: onlyActive });
    this.#isBroad = key.name === "rec_name" || key.computation.search !== undefined;
  }

  /** The records whose field is the name, in any normal form. */
  async named(names: readonly string[]): Promise<Found> {
    const { key } = this;
    const operands = names.flatMap((name) => this.#operandsOf(name));
    // A searcher may know only the parts of a name, so where SQL gives the whole, that is asked.
    const clause = this.#isBroad && isInSql(key)
      ? this.#among([key], (value) => value, operands)
      : [key.name, "in", operands];
    return closest(names, await this.#candidates(clause), (text) => text.normalize());
  }

  /** Those that the field's own search finds. */
  async knownAs(names: readonly string[]): Promise<Found> {
    if (!this.#isBroad) return new Map();
    const { key } = this;
    const spellings = new Map(names.map((name) => [name, this.#operandsOf(name)]));
    // One statement may show that no name needs its own. A module's searcher may know only "=".
    const isFutile = !key.computation.search &&
      !(await this.#candidates([key.name, "in", [...spellings.values()].flat()])).length;
    return isFutile ? new Map() : await this.#searchEach(spellings);
  }

  async namedInAnyCase(names: readonly string[]): Promise<Found> {
    if (!isInSql(this.key)) return new Map();
    return closest(names, await this.#candidates(this.#inAnyCase([this.key], names)), caseless);
  }

  /** Asks the field's own search for each name as the model's records spell it. */
  async knownInAnyCase(names: readonly string[]): Promise<Found> {
    const fields = [...this.key.model.fields.values()].filter((field) =>
      field.column && field.type.name === "char" && !field.type.secret &&
      (this.#call.checks?.canSee(field) ?? true)
    );
    if (!this.#isBroad || !fields.length) return new Map();
    const columns = fields.map(({ name }) => name);
    const records = await this.#search(this.#inAnyCase(fields, names), columns);
    const texts = records.flatMap((record) => columns.map((name) => String(record[name] ?? "")));
    const spellings = groupBy(distinct(texts), caseless);
    return await this.#searchEach(
      new Map(names.map((name) => [name, spellings.get(caseless(name)) ?? []])),
    );
  }

  /** Only a search for each name tells which name found a record. They travel together. */
  async #searchEach(spellings: ReadonlyMap<string, readonly unknown[]>): Promise<Found> {
    const searches = [...spellings].map(async ([name, operands]) => {
      const clauses = operands.map((operand) => [this.key.name, "=", operand]);
      return [name, clauses.length ? await this.#candidates(["OR", ...clauses]) : []] as const;
    });
    return new Map(await Promise.all(searches));
  }

  #inAnyCase(fields: readonly Field[], names: readonly string[]): unknown[] {
    const folded = distinct(names.map(caseless));
    return this.#among(fields, (value) => caselessInSql(value, folded), folded);
  }

  #among(fields: readonly Field[], fold: (value: Sql) => Sql, operands: unknown[]): unknown[] {
    const source = this.#call.trusted.open(this.key.model);
    const list = typedList(operands, this.key.type.column!);
    const isNamed = or(fields.map((field) => sql`${fold(valueOf(source, field))} = any(${list})`));
    return ["id", "in", sql`select ${source.id} from ${source.from} where ${isNamed}`];
  }

  async #candidates(clause: unknown[]): Promise<Candidate[]> {
    const { name } = this.key;
    const records = await this.#search(clause, [name]);
    return records.map((record) => ({ id: record.id as number, name: String(record[name] ?? "") }));
  }

  #search(clause: unknown[], names: string[]): Promise<Dictionary[]> {
    const query = { domain: [clause], order: [["id", null]] };
    return searchRead(this.#call, this.key.model, query, names);
  }

  #operandsOf(name: string): unknown[] {
    const { column } = this.key.type;
    if (column === "text") return normalForms(name);
    return [column === "bigint" ? BigInt(name) : Number(name)];
  }
}

/** For each name, the candidates that have that very one, else those that `fold` makes the same. */
function closest(
  names: readonly string[],
  candidates: readonly Candidate[],
  fold: (text: string) => string,
): Found {
  const exact = groupBy(candidates, ({ name }) => name);
  const alike = groupBy(candidates, ({ name }) => fold(name));
  return new Map(names.map((name) => [name, exact.get(name) ?? alike.get(fold(name)) ?? []]));
}
