// What docs/access.md lets a user do in the kennel, worked out from plain rows and with no SQL.
import assert from "node:assert/strict";
import { CANARY, isSingle, MODELS, RELATIONS } from "./kennel.ts";

/**
 * A policy has `rows` of `{ model, field, whose, granted }`, and `rules` of
 * `{ model, whose, modes, path, barred }`. `whose` is "all", "mine" or "theirs", and for a rule also
 * "global". Modes are initials.
 */
export class Oracle {
  constructor(private readonly policy, readonly tables) {}

  row(model, id) {
    return this.tables[model].find((row) => row.id === id);
  }

  mayUse(model, mode): boolean {
    if (!this.#grants(model, undefined, mode)) return false;
    if (model === "visit") return this.mayUse("dog", mode === "r" ? "r" : "w");
    return model !== "link" || mode === "r" ||
      this.#grants("house", "tags", "w") && this.#grants("tag", "houses", "w");
  }

  mayUseField(model, field, mode): boolean {
    return this.#grants(model, field, mode);
  }

  may(model, mode, row): boolean {
    if (!this.mayUse(model, mode)) return false;
    if (model === "visit" && !this.may("dog", mode === "r" ? "r" : "w", this.row("dog", row.dog))) {
      return false;
    }
    const rules = this.policy.rules.filter((rule) =>
      rule.model === model && rule.modes.includes(mode)
    );
    const holds = ({ path, barred }) =>
      (path === "house.grade" ? this.row("house", row.house).grade : row[path]) !== barred;
    const own = rules.filter(({ whose }) => whose === "all" || whose === "mine");
    return rules.filter(({ whose }) => whose === "global").every(holds) &&
      (!own.length || own.some(holds));
  }

  /** The rows that the user finds behind a relation. */
  targets(model, row, field) {
    const { to, inverse, through } = RELATIONS[model][field];
    const isLinked = ({ id }) =>
      this.tables.link.some((link) =>
        link[through[0]] === row.id && link[through[1]] === id && this.may("link", "r", link)
      );
    return this.tables[to].filter((target) =>
      this.may(to, "r", target) &&
      (through ? isLinked(target) : inverse ? target[inverse] === row.id : row[field] === target.id)
    );
  }

  /** The values that the user finds at the end of a dotted name. */
  values(model, row, [field, ...rest]) {
    if (!this.may(model, "r", row) || !this.mayUseField(model, field, "r")) return [];
    if (!rest.length) return [row[field]];
    return this.targets(model, row, field)
      .flatMap((target) => this.values(RELATIONS[model][field].to, target, rest));
  }

  /** Every canary that the user may read somewhere. */
  get canaries(): string[] {
    return MODELS.flatMap((model) =>
      this.tables[model].flatMap((row) =>
        ["name", "secret", "badge", "stamp"].flatMap((field) => this.values(model, row, [field]))
      )
    );
  }

  /** Throws if a record, as a read gives it, shows what the user may not see. */
  checkRecord(model, { id, ...values }): void {
    const row = this.row(model, id);
    assert(this.may(model, "r", row), `It read ${model} ${id}.`);
    for (const [key, value] of Object.entries(values)) {
      const field = key.replace(".", "");
      assert(this.mayUseField(model, field, "r"), `It read ${model}.${field}.`);
      const relation = RELATIONS[model][field];
      if (!relation || key === field && isSingle(relation)) continue;
      const visible = this.targets(model, row, field).map(({ id }) => id);
      for (const target of [value ?? []].flat()) {
        assert(visible.includes(target.id ?? target), `It read too much of ${model}.${field}.`);
        if (target.id) this.checkRecord(relation.to, target);
      }
    }
  }

  /** Throws if the user may not have made these tables into those of `after`. */
  checkChanges(after: Oracle): void {
    for (const model of MODELS) {
      for (const row of this.tables[model]) {
        const changed = after.row(model, row.id);
        if (!changed) {
          assert(
            after.#hasLostOwner(model, row) || this.may(model, "d", row),
            `It deleted ${model}.`,
          );
        } else if (changed.write_date !== row.write_date) {
          assert(this.may(model, "w", row) && after.may(model, "w", changed), `It wrote ${model}.`);
        }
        if (changed) this.#checkCells(model, row, changed);
      }
      for (const row of after.tables[model].filter(({ id }) => !this.row(model, id))) {
        assert(after.may(model, "c", row), `It created ${model}.`);
        this.#checkCells(model, { grade: 0 }, row);
      }
    }
  }

  #checkCells(model, before, after): void {
    for (const [field, value] of Object.entries(after)) {
      if (value === (before[field] ?? null)) continue;
      assert(this.mayUseField(model, field, "w"), `It wrote ${model}.${field}.`);
      for (const canary of String(value).match(CANARY) ?? []) {
        assert(this.canaries.includes(canary), `It put a hidden value in ${model}.${field}.`);
      }
    }
  }

  #hasLostOwner(model, row): boolean {
    const owners = { visit: ["dog"], link: ["house", "tag"] }[model] ?? [];
    return owners.some((owner) => !this.row(owner, row[owner]));
  }

  #grants(model, field, mode): boolean {
    const rows = this.policy.rows.filter((row) => row.model === model && row.field === field);
    return !rows.length ||
      rows.some(({ whose, granted }) => whose !== "theirs" && granted.includes(mode));
  }
}
