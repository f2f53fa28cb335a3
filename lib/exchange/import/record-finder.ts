import type { Call } from "../../call/call.ts";
import { type Field, isSearchable } from "../../registry/model.ts";
import { labelOf, titleOf } from "../../registry/titles.ts";
import { chunks } from "../../values/collections.ts";
import { InputError } from "../../values/errors.ts";
import { shown } from "../../values/expect.ts";
import { LIMITS } from "../../values/limits.ts";
import { enumerate } from "../../values/text.ts";
import { msg } from "../../values/words.ts";
import { type Candidate, type Found, NameSearch } from "./name-search.ts";

/** Finds records by one of their fields, all at once, and as far as the caller may see them. */
export class RecordFinder {
  readonly #wanted = new Set<string>();
  readonly #found = new Map<string, Candidate[]>();

  constructor(private readonly call: Call, private readonly key: Field) {
    const { type } = key;
    if (!isSearchable(key) || type.link || !["text", "integer", "bigint"].includes(type.column!)) {
      throw new InputError(msg("Records cannot be looked up by {field}.", { field: labelOf(key) }));
    }
  }

  want(name: string): void {
    const { column } = this.key.type;
    const isPossible = column === "text" || /^-?\d{1,19}$/.test(name) &&
        String(BigInt.asIntN(column === "bigint" ? 64 : 32, BigInt(name))) === name;
    if (isPossible) this.#wanted.add(name);
  }

  /** Looks up the names that do not have their one record yet. The first search that fits wins. */
  async load({ anyCase }: { anyCase: boolean }): Promise<void> {
    const { call, key } = this;
    for (const name of this.#wanted) if (!this.has(name)) this.#found.delete(name);
    // An inactive record counts only where no active one has the name.
    const searches = (key.model.fields.has("active") ? [true, false] : [true])
      .map((onlyActive) => new NameSearch(call, key, onlyActive));
    for (const search of searches) {
      await this.#try((names) => search.named(names));
      await this.#try((names) => search.knownAs(names));
    }
    for (const search of anyCase && key.type.column === "text" ? searches : []) {
      await this.#try((names) => search.namedInAnyCase(names));
      await this.#try((names) => search.knownInAnyCase(names));
    }
  }

  /** Whether any record fits a name. */
  knows(name: string): boolean {
    return this.#found.has(name);
  }

  /** Whether just one does. */
  has(name: string): boolean {
    return this.#found.get(name)?.length === 1;
  }

  idOf(name: string): number {
    const found = this.#found.get(name) ?? [];
    if (found.length === 1) return found[0].id;
    const { key } = this;
    const about = { model: titleOf(key.model), field: titleOf(key), value: shown(name) };
    const isName = key.name === "rec_name";
    if (!found.length) {
      throw new InputError(
        isName
          ? msg('No record of "{model}" has the name {value}.', about)
          : msg('No record of "{model}" has the "{field}" {value}.', about),
      );
    }
    const list = enumerate(found.map(({ id, name }) => `${shown(name)} (id ${id})`));
    const namesakes = { ...about, list, count: found.length };
    throw new InputError(
      isName
        ? msg('{count} records of "{model}" have the name {value}: {list}.', namesakes)
        : msg('{count} records of "{model}" have the "{field}" {value}: {list}.', namesakes),
      'To tell them apart, write the name as it is listed, or end the column\'s path with another of their fields, such as "/id".',
    );
  }

  async #try(search: (names: string[]) => Promise<Found>): Promise<void> {
    const missing = [...this.#wanted].filter((name) => !this.knows(name));
    for (const names of chunks(missing, LIMITS["records per call"])) {
      for (const [name, found] of await search(names)) {
        if (found.length) this.#found.set(name, found);
      }
    }
  }
}
