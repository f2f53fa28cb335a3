import type { Call } from "../../call/call.ts";
import { ownRuleOf } from "../../domain/rules.ts";
import { type Field, isReference } from "../../registry/model.ts";
import { distinct, entryOf } from "../../values/collections.ts";
import { requireOpenLists, requireOpenOwners } from "../locks/lists.ts";
import { searchRows } from "../read/search.ts";
import { guardRecords, guardRule } from "../rows/guards.ts";
import { heldValue } from "../rows/row.ts";
import { create } from "./create.ts";
import { remove } from "./delete.ts";
import type { ListOptions } from "./options.ts";
import { write } from "./write.ts";

export function linksOf(call: Call, field: Field, options: ListOptions): Links {
  return field.links!.target
    ? new LinkRows(call, field, options)
    : new InverseField(call, field, options);
}

type Pairs = readonly { readonly id: number; readonly targets: readonly number[] }[];

/** The two ways to keep links: a field on the target, or rows of a model in between. */
abstract class Links {
  protected readonly origin: Field;

  constructor(
    protected readonly call: Call,
    protected readonly field: Field,
    protected readonly options: ListOptions,
  ) {
    this.origin = field.links!.origin;
  }

  abstract add(pairs: Pairs): Promise<void>;

  /** What a new line needs in order to belong to `owner`. */
  valuesFor(_owner: number): Record<string, unknown> {
    return {};
  }

  async addNew(_pairs: Pairs): Promise<void> {}

  /** Link rows go first, so that a one2one's unique ends never clash. */
  async beforeAll(_leaving: Pairs): Promise<void> {}

  /** Inverse fields are emptied last, so that a line can move between two owners in one write. */
  async afterAdds(_removed: Pairs): Promise<void> {}

  protected pointerTo(owner: number): number | string {
    return isReference(this.origin) ? `${this.field.model.name},${owner}` : owner;
  }

  /** For each owner's pointer and each of its targets, the row that links them. */
  protected async existing(pairs: Pairs): Promise<(owner: number, target: number) => number[]> {
    const { origin, field } = this;
    const end = field.links!.target ?? origin.model.fields.get("id")!;
    const asked = pairs.filter(({ targets }) => targets.length);
    const domain = [
      [origin.name, "in", asked.map(({ id }) => this.pointerTo(id))],
      [end.name, "in", distinct(asked.flatMap(({ targets }) => targets))],
    ];
    const everything = this.call.trusted.withContext({ active_test: false });
    const found = new Map<string, number[]>();
    for (const row of asked.length ? await searchRows(everything, origin.model, { domain }) : []) {
      entryOf(found, `${heldValue(row, origin)}:${heldValue(row, end)}`, () => []).push(row.id);
    }
    return (owner, target) => found.get(`${this.pointerTo(owner)}:${target}`) ?? [];
  }

  protected async linked(pairs: Pairs): Promise<number[]> {
    const rowsOf = await this.existing(pairs);
    return pairs.flatMap(({ id, targets }) => targets.flatMap((target) => rowsOf(id, target)));
  }

  /** Clients add a line again whenever they edit it, so most additions are no change. */
  protected async unlinked(pairs: Pairs): Promise<Pairs> {
    if (this.options.areNew) return pairs.filter(({ targets }) => targets.length);
    const rowsOf = await this.existing(pairs);
    return pairs
      .map(({ id, targets }) => ({
        id,
        targets: targets.filter((target) => !rowsOf(id, target).length),
      }))
      .filter(({ targets }) => targets.length);
  }
}

class InverseField extends Links {
  override valuesFor(owner: number): Record<string, unknown> {
    return { [this.origin.name]: this.pointerTo(owner) };
  }

  async add(pairs: Pairs): Promise<void> {
    const changes = (await this.unlinked(pairs)).map(({ id, targets }) => ({
      rows: targets,
      values: this.valuesFor(id),
    }));
    if (changes.length) await write(this.call, this.origin.model, changes, { to: this.field });
  }

  override async afterAdds(pairs: Pairs): Promise<void> {
    const rows = await this.linked(pairs);
    const values = { [this.origin.name]: null };
    if (!rows.length) return;
    await write(this.call, this.origin.model, [{ rows, values }], { from: this.field });
  }
}

// The rows in between are held only to their own rights: the owner may not be writable, but new.
class LinkRows extends Links {
  async add(pairs: Pairs): Promise<void> {
    const fresh = await this.unlinked(pairs);
    if (!fresh.length) return;
    await this.#guardTargets(fresh);
    await this.addNew(fresh);
  }

  override async addNew(pairs: Pairs): Promise<void> {
    const end = this.field.links!.target!;
    const values = pairs.flatMap(({ id, targets }) =>
      targets.map((target) => ({ [this.origin.name]: this.pointerTo(id), [end.name]: target }))
    );
    if (!values.length) return;
    this.call.checks?.requireOwn(this.origin.model, "create");
    await requireOpenOwners(this.call, this.origin.model, values, this.field);
    const made = await create(this.call.trusted, this.origin.model, values, {
      isLast: this.options.isLast,
    });
    await guardRule(this.call, this.origin.model, "create", made.map(({ id }) => id), ownRuleOf);
  }

  override async beforeAll(pairs: Pairs): Promise<void> {
    const rows = await this.linked(pairs);
    if (!rows.length) return;
    this.call.checks?.requireOwn(this.origin.model, "delete");
    await guardRule(this.call, this.origin.model, "delete", rows, ownRuleOf);
    await this.#guardTargets(pairs);
    await requireOpenLists(this.call, this.origin.model, rows, this.field);
    await remove(this.call.trusted, this.origin.model, rows);
  }

  async #guardTargets(pairs: Pairs): Promise<void> {
    const { call, field, origin } = this;
    const ids = pairs.flatMap(({ targets }) => targets);
    await guardRecords(call, field.related!, "read", ids);
    // Links that belong to their target are a part of it, from whichever side they are changed.
    if (origin.model.accessFrom === field.links!.target!.name) {
      await guardRecords(call, field.related!, "write", ids);
    }
  }
}
