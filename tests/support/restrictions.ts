import { PYSONEncoder } from "littoral";

/** The columns of an access row or a rule, from the initials of its modes, such as `"rw"`. */
export function permissions(initials: string) {
  return Object.fromEntries(
    ["read", "write", "create", "delete"].map((mode) => [
      `perm_${mode}`,
      initials.includes(mode[0]),
    ]),
  );
}

/** Access rows and rules that an administrator adds for every user, until the block ends. */
export class Restrictions {
  readonly #added = [];

  constructor(private readonly admin) {}

  model(model: string, granted: string, group: number | null = null) {
    return this.#add("ir.model.access", { model, group, ...permissions(granted) });
  }

  field(model: string, field: string, granted: string, group: number | null = null) {
    return this.#add("ir.model.field.access", { model, field, group, ...permissions(granted) });
  }

  rule(model: string, domain: unknown[], modes = "rwcd") {
    return this.#add("ir.rule.group", {
      name: "House rule",
      model,
      ...permissions(modes),
      rules: [["create", [{ domain: new PYSONEncoder().encode(domain) }]]],
    });
  }

  async lift(): Promise<void> {
    for (const [model, id] of this.#added.splice(0)) await this.admin.model(model).delete([id]);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.lift();
  }

  async #add(model: string, values): Promise<number> {
    const id = await this.admin.model(model).make(values);
    this.#added.push([model, id]);
    return id;
  }
}
