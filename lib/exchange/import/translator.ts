import type { Call } from "../../call/call.ts";
import { Created, RecordSet } from "../../call/record-set.ts";
import { read } from "../../orm/read/read.ts";
import { write } from "../../orm/write/write.ts";
import type { Field } from "../../registry/model.ts";
import { labelOf } from "../../registry/titles.ts";
import { groupBy } from "../../values/collections.ts";
import { InputError } from "../../values/errors.ts";
import { SOURCE_LANGUAGE } from "../../values/language.ts";
import { msg } from "../../values/words.ts";
import { addToNew } from "./add-to-new.ts";
import { type Column, type ColumnTree, isSource, withLines } from "./column-tree.ts";
import { type Entry, linesOf } from "./entries.ts";
import type { EntryReader, LineMatches } from "./entry-reader.ts";
import { type InputTable, located } from "./input-table.ts";
import { storeOrNarrow } from "./store-or-narrow.ts";

/** A record or a line that has been stored, and its rows. */
interface Stored {
  readonly id: number;
  readonly entry: Entry;
}

/** Writes the columns that name a language, once their records exist. */
export class Translator {
  /** The new lines whose rows are known. */
  readonly #placed = new RecordSet();

  constructor(
    private readonly call: Call,
    private readonly table: InputTable,
    private readonly reader: EntryReader,
    private readonly matches: LineMatches,
  ) {}

  async write(tree: ColumnTree, records: readonly Stored[]): Promise<void> {
    const [own = SOURCE_LANGUAGE] = this.call.languages;
    for (const column of [...tree.translations, ...this.#plainAgain(tree, own)]) {
      await this.#writeColumn(column, column.language ?? own, records);
    }
    for (const [field, below] of tree.lines) {
      if (!withLines(below).some(({ translations }) => translations.length)) continue;
      await this.write(below, await this.#linesOf(field, below, records));
    }
  }

  /** The plain columns to write once more, since a new source has made them fuzzy. */
  #plainAgain({ columns, translations }: ColumnTree, language: string): Column[] {
    return columns.filter((plain) => {
      const alike = translations.filter(({ field }) => field === plain.field);
      return alike.some(isSource) && !alike.some((each) => each.language === language);
    });
  }

  async #writeColumn(column: Column, language: string, records: readonly Stored[]): Promise<void> {
    const { model, name } = column.field;
    const call = this.call.withContext({ language });
    const isNew = ({ id }: Stored): boolean => call.work.of(Created).has(model.name, id);
    for (const [areNew, alike] of groupBy(records, isNew)) {
      const changes = alike
        .map(({ id, entry }) => ({
          rows: [id],
          values: { [name]: this.reader.plainValueOf(column, entry) },
          entry,
        }))
        .filter(({ values }) => !areNew || values[name] !== null);
      await storeOrNarrow(
        call,
        changes,
        (some) =>
          (areNew ? addToNew(call, column.field, some) : write(call, model, some)).then(() => []),
        (error, { entry }) => located(error, this.table, entry[0], [column.at]),
      );
    }
  }

  /** Lines that had no id are found among their record's new ones, in the order of their making. */
  async #linesOf(field: Field, tree: ColumnTree, owners: readonly Stored[]): Promise<Stored[]> {
    const { call, table } = this;
    const model = tree.model.name;
    const everything = call.trusted.withContext({ active_test: false });
    const byId = groupBy(owners, ({ id }) => id);
    const stored = await read(everything, field.model, [...byId.keys()], [field.name]);
    return stored.flatMap((owner) => {
      const lines = byId.get(owner.id as number)!.flatMap(({ entry }) =>
        linesOf(table, tree, entry)
      )
        .map((entry) => ({
          entry,
          id: this.matches.get(tree)?.get(entry[0]) ?? this.reader.idOf(tree, entry),
        }));
      const made = (owner[field.name] as number[]).toSorted((left, right) => left - right)
        .filter((id) => call.work.of(Created).has(model, id) && !this.#placed.has(model, id));
      const fresh = lines.filter(({ id }) => id === undefined);
      if (fresh.length && fresh.length !== made.length) {
        const message = msg(
          "The new lines of {field} cannot be told from others. Import them first, and then their translations by id.",
          { field: labelOf(field) },
        );
        throw located(new InputError(message), table, fresh[0].entry[0], []);
      }
      this.#placed.add(model, made);
      return lines.map(({ id, entry }) => ({ id: id ?? made.shift()!, entry }));
    });
  }
}
