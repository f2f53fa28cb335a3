// What a migration does to who may do what.
import type { State } from "./schema/storage.ts";
import { Policy, POLICY_QUERY, type PolicyRows } from "../access/policy.ts";
import { isOpenWithoutRows } from "../access/rights.ts";
import type { Call } from "../call/call.ts";
import { tableName } from "../db/sql.ts";
import type { Model } from "../registry/model.ts";
import { caution } from "./journal/cautions.ts";
import type { Tables } from "./schema/introspect.ts";
import { storedFields, storedModels } from "./schema/stored.ts";

/** The models and fields that access rows or rules guard, and the buttons that groups guard. */
export async function guardedSubjects({ transaction }: Call): Promise<string[]> {
  const [[rows]] = await transaction.query(POLICY_QUERY);
  const { access, rules, buttons } = new Policy(rows as PolicyRows);
  return [
    ...[...access.keys()].map((subject) => `access ${subject}`),
    ...[...rules.keys()].map((subject) => `rules ${subject}`),
    ...[...buttons.keys()].map((subject) => `groups ${subject}`),
  ];
}

/** Warns of the models that every user may change, and of whatever has just lost its last guard. */
export async function noteExposure(call: Call, guardedBefore: readonly string[]): Promise<void> {
  const { registry } = call;
  const guarded = new Set(await guardedSubjects(call));
  const isOpen = (model: Model): boolean =>
    isOpenWithoutRows(model) && !guarded.has(`access ${model.name}`);
  for (const lost of guardedBefore.filter((subject) => !guarded.has(subject))) {
    const [kind, name, member] = lost.split(/[ :]/);
    const model = registry.models.get(name);
    const exists = member ? model?.fields.has(member) || model?.methods.has(member) : model;
    if (!exists || kind === "access" && !member && !isOpen(model!)) continue;
    caution(call, `${member ? `${name}.${member}` : name} ${OPENINGS[kind]}.`);
  }
  const open = [...registry.models.values()].filter((model) =>
    model.kind !== "form" && isOpen(model) && !model.accessFrom
  );
  for (const module of registry.modules.filter(({ open }) => !open)) {
    const names = open.filter((model) => model.module === module.name).map(({ name }) => name);
    if (!names.length) continue;
    caution(
      call,
      `Module ${module.name} leaves these models open to every user: ${
        names.join(", ")
      }. Give each an access row, or say \`strict: true\` or \`open: true\` in the module.`,
    );
  }
}

const OPENINGS: Record<string, string> = {
  access: "has lost its last access row, and becomes open to every user",
  rules: "has lost its last record rule, and all of its records become open to whoever may use it",
  groups: "has lost its last group, and becomes open to whoever may write its records",
};

/** Warns of the links of inactive modules, which no foreign key watches. */
export function noteUnwatched(call: Call, former: State, before: Tables): void {
  if (
    former.modules.every((name) => call.registry.modules.some((module) => module.name === name))
  ) return;
  const active = new Set(
    storedModels(call.registry).flatMap(storedFields).map(({ model, name }) =>
      `${tableName(model.name)}.${name}`
    ),
  );
  const links = [...before].flatMap(([table, columns]) =>
    [...columns].filter(([, { target }]) => target).map(([name]) => `${table}.${name}`)
  ).filter((link) => !active.has(link));
  if (!links.length) return;
  caution(
    call,
    `Nothing guards these links while their module is inactive: ${
      links.join(", ")
    }. If a record that one points at is deleted, activating the module again takes a migration step that mends the link.`,
  );
}
