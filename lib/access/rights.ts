import type { Field, Model } from "../registry/model.ts";
import type { Mode, User } from "../typing/env.ts";
import { entryOf } from "../values/collections.ts";
import { AccessError } from "../values/errors.ts";
import type { Policy, RuleGroup } from "./policy.ts";
import { fieldRefusal, modelRefusal } from "./refusals.ts";

// A form asks for each field of each line, and a new string would be hashed each time.
const SUBJECTS = new WeakMap<Field, string>();

/** What one user may do under a policy. */
export class Rights {
  /** The same for any two users who see the same views. */
  readonly key: string;

  constructor(readonly user: User, private readonly policy: Policy) {
    this.key = user.groups.join();
  }

  belongsTo(groups: readonly (number | null)[]): boolean {
    return this.user.groups.some((group) => groups.includes(group));
  }

  can(model: Model, mode: Mode): boolean {
    if (model.permits?.includes(mode) === false) return false;
    if (!this.#grants(model.name, mode, isOpenWithoutRows(model))) return false;
    if (mode !== "read" && !this.#mayChangeEnds(model)) return false;
    const owner = model.accessFrom && model.fields.get(model.accessFrom)!.related;
    return !owner || owner === model || this.can(owner, inheritedMode(mode));
  }

  canField(field: Field, mode: Mode): boolean {
    if (!this.#grantsField(field, mode)) return false;
    if (field.original) return this.canField(field.original, mode);
    const between = field.links?.target?.model;
    if (!between) return true;
    return mode === "read" ? this.#grants(between.name, mode, true) : this.#mayChangeEnds(between);
  }

  /** Whether the user may see the names of a model's records behind a link. */
  canName(model: Model): boolean {
    return model.publicName === true || this.can(model, "read");
  }

  /** Whether a client could show the field: a relation is no use without its target. */
  canSee(field: Field): boolean {
    const { related, type } = field;
    if (!this.canField(field, "read")) return false;
    return !related || (type.link === "one" ? this.canName(related) : this.can(related, "read"));
  }

  /** The groups that may press a button. With none, it takes the right to write. */
  buttonGroups(model: Model, name: string): number[] {
    return this.policy.buttons.get(`${model.name}:${name}`)?.map((row) => row.group) ?? [];
  }

  canPress(model: Model, name: string): boolean {
    const groups = this.buttonGroups(model, name);
    if (!this.can(model, "read")) return false;
    return groups.length ? this.belongsTo(groups) : this.can(model, "write");
  }

  /** The rule groups that bind the user: all `global` ones must match, and one of `own`. */
  rules(model: Model, mode: Mode): { global: RuleGroup[]; own: RuleGroup[] } | undefined {
    const groups = this.policy.rules.get(model.name)?.filter((group) => group[`perm_${mode}`]);
    return groups && {
      global: groups.filter((group) => group.global_p),
      own: groups.filter((group) =>
        !group.global_p && (group.default_p || this.belongsTo(group.groups))
      ),
    };
  }

  require(model: Model, mode: Mode): void {
    if (!this.can(model, mode)) throw new AccessError(modelRefusal(model, mode));
  }

  /** Like `require`, but by the model's own rows alone, whatever it takes from `accessFrom`. */
  requireOwn(model: Model, mode: Mode): void {
    if (!this.#grants(model.name, mode, !model.restricted)) {
      throw new AccessError(modelRefusal(model, mode));
    }
  }

  /** An import's rows create or update, so either right will do to begin with. */
  requireImport(model: Model): void {
    if (!this.can(model, "write")) this.require(model, "create");
  }

  requireField(field: Field, mode: Mode): void {
    if (!this.canField(field, mode)) throw new AccessError(fieldRefusal(field, mode));
  }

  /** A link is a change to the fields at both of its ends. */
  #mayChangeEnds({ linking }: Model): boolean {
    return linking.every((field) => this.#grantsField(field, "write"));
  }

  #grantsField(field: Field, mode: Mode): boolean {
    const subject = entryOf(SUBJECTS, field, () => `${field.model.name}:${field.name}`);
    return this.#grants(subject, mode, true);
  }

  #grants(subject: string, mode: Mode, withoutRows: boolean): boolean {
    if (this.user.isAdministrator) return true;
    return this.policy.access.get(subject)?.some((row) =>
      row[`perm_${mode}`] && (row.group === null || this.belongsTo([row.group]))
    ) ?? withoutRows;
  }
}

/** A strict module's lines still follow their owner, and its forms hold no records. */
export function isOpenWithoutRows({ restricted, isStrict, accessFrom, kind }: Model): boolean {
  return !restricted && (!isStrict || accessFrom !== undefined || kind === "form");
}

/** Any change to a dependent record counts as a write to the record that it belongs to. */
export function inheritedMode(mode: Mode): Mode {
  return mode === "read" ? "read" : "write";
}
