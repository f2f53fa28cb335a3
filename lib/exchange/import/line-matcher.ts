import type { Call } from "../../call/call.ts";
import { searchRead } from "../../orm/read/read.ts";
import type { Field } from "../../registry/model.ts";
import { chunks, type Dictionary, entryOf, groupBy } from "../../values/collections.ts";
import { ROWS_AT_ONCE } from "../progress.ts";
import { addTranslations, keyOf } from "../translations.ts";
import type { Column, ColumnTree } from "./column-tree.ts";
import { type Entry, linesOf } from "./entries.ts";
import type { EntryReader, LineMatches } from "./entry-reader.ts";
import type { InputTable } from "./input-table.ts";
import { valueKey } from "./value-key.ts";

/**
 * Finds, for the lines that have no id, the stored lines that have their values, so that a file
 * imported again adds nothing. It runs before any write, so no line of the file matches another.
 */
export async function matchLines(
  call: Call,
  table: InputTable,
  tree: ColumnTree,
  reader: EntryReader,
  entries: readonly Entry[],
): Promise<LineMatches> {
  const matcher = new LineMatcher(call, table, reader);
  const names = call.checks?.can(tree.model, "read") === false ? [] : matcher.namesBelow(tree);
  if (!names.length) return matcher.matches;
  const byId = groupBy(entries, (entry) => reader.idOf(tree, entry));
  const ids = [...byId].flatMap(([id, own]) =>
    id !== undefined && own.some((entry) => matcher.hasLineWithoutId(tree, entry)) ? [id] : []
  );
  const everything = call.withContext({ active_test: false });
  for (const some of chunks(ids, ROWS_AT_ONCE)) {
    const owners = await searchRead(
      everything,
      tree.model,
      { domain: [["id", "in", some]] },
      names,
    );
    await matcher.addTranslations(tree, owners);
    for (const owner of owners) matcher.matchBelow(tree, owner, byId.get(owner.id as number)!);
  }
  return matcher.matches;
}

/** What a line holds in the file's columns, and what its own lines hold. */
interface Content {
  readonly own: string;
  readonly whole: string;
}

class LineMatcher {
  readonly matches = new Map<ColumnTree, Map<number, number>>();

  constructor(
    private readonly call: Call,
    private readonly table: InputTable,
    private readonly reader: EntryReader,
  ) {}

  /** What to read of a record, to compare its lines at any depth. */
  namesBelow(tree: ColumnTree): string[] {
    return this.#branchesOf(tree).flatMap(([field, below]) => {
      const own = this.#visibleColumns(below);
      return ["id", ...own.map(({ field }) => field.name), ...this.namesBelow(below)]
        .map((name) => `${field.name}.${name}`);
    });
  }

  /** Completes the lines that were read with `namesBelow`. */
  async addTranslations(tree: ColumnTree, owners: readonly Dictionary[]): Promise<void> {
    await Promise.all(
      this.#branchesOf(tree).flatMap(([field, below]) => {
        const lines = owners.flatMap((owner) => linesIn(owner, field));
        const columns = this.#visibleColumns(below);
        return [addTranslations(this.call, lines, columns), this.addTranslations(below, lines)];
      }),
    );
  }

  hasLineWithoutId(tree: ColumnTree, entry: Entry): boolean {
    return this.#branchesOf(tree).some(([, below]) =>
      linesOf(this.table, below, entry).some((line) =>
        this.reader.idOf(below, line) === undefined || this.hasLineWithoutId(below, line)
      )
    );
  }

  /** A file may speak of one record in several entries. */
  matchBelow(tree: ColumnTree, owner: Dictionary, entries: readonly Entry[]): void {
    for (const [field, below] of this.#branchesOf(tree)) {
      const stored = linesIn(owner, field);
      const given = entries.flatMap((entry) => linesOf(this.table, below, entry));
      const byId = groupBy(given, (line) => this.reader.idOf(below, line));
      const unclaimed = stored.filter(({ id }) => !byId.has(id as number));
      for (const [id, line] of this.#pairs(below, byId.get(undefined) ?? [], unclaimed)) {
        entryOf(this.matches, below, () => new Map()).set(line[0], id);
        byId.set(id, [line]);
      }
      for (const line of stored) {
        const own = byId.get(line.id as number);
        if (own) this.matchBelow(below, line, own);
      }
    }
  }

  /** Of lines with the same values, those whose own lines agree too are paired first. */
  #pairs(tree: ColumnTree, given: Entry[], stored: Dictionary[]): Map<number, Entry> {
    const pairs = new Map<number, Entry>();
    const comparable = given.filter((line) => this.#isComparable(tree, line));
    const waiting = new Map(
      comparable.map((line) => [line, this.#content(tree, this.#asRead(tree, line))]),
    );
    const held = stored.map((line) => ({ id: line.id as number, ...this.#content(tree, line) }));
    for (const depth of ["whole", "own"] as const) {
      const free = groupBy(
        held.filter(({ id }) => !pairs.has(id)).reverse(),
        (line) => line[depth],
      );
      for (const [line, content] of waiting) {
        const twin = free.get(content[depth])?.pop();
        if (!twin) continue;
        pairs.set(twin.id, line);
        waiting.delete(line);
      }
    }
    return pairs;
  }

  /** A match would tell what a hidden field holds. An empty secret says nothing of it. */
  #isComparable(tree: ColumnTree, line: Entry): boolean {
    return comparedColumns(tree).every((column) =>
      this.#isVisible(column) || this.reader.plainValueOf(column, line) === undefined
    );
  }

  /** A line of the file in the shape of a stored one. */
  #asRead(tree: ColumnTree, line: Entry): Dictionary {
    const own = comparedColumns(tree)
      .map((column) => [keyOf(column), this.reader.plainValueOf(column, line)]);
    return Object.fromEntries([
      ...own,
      ...this.#branchesOf(tree).map(([field, below]) => [
        `${field.name}.`,
        linesOf(this.table, below, line).map((each) => this.#asRead(below, each)),
      ]),
    ]);
  }

  #content(tree: ColumnTree, line: Dictionary): Content {
    const own = this.#visibleColumns(tree).map((column) => valueKey(line[keyOf(column)]));
    const lines = this.#branchesOf(tree).map(([field, below]) =>
      linesIn(line, field).map((each) => this.#content(below, each).whole).sort()
    );
    return { own: JSON.stringify(own), whole: JSON.stringify([own, lines]) };
  }

  #branchesOf(tree: ColumnTree): [Field, ColumnTree][] {
    return [...tree.lines].filter(([field]) => this.call.checks?.canSee(field) ?? true);
  }

  #visibleColumns(tree: ColumnTree): Column[] {
    return comparedColumns(tree).filter((column) => this.#isVisible(column));
  }

  #isVisible({ field }: Column): boolean {
    return !field.type.secret && (this.call.checks?.canSee(field) ?? true);
  }
}

/** One for each field, so that a line is still itself when a file brings a new translation. */
function comparedColumns({ columns, translations }: ColumnTree): Column[] {
  const byField = groupBy([...columns, ...translations], ({ field }) => field);
  return [...byField.values()].map(([first]) => first);
}

function linesIn(owner: Dictionary, field: Field): Dictionary[] {
  return owner[`${field.name}.`] as Dictionary[];
}
