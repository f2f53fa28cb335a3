import { tableName } from "../db/sql.ts";
import type { Module } from "../declarations/module.ts";
import type { ReportExtension } from "../declarations/report.ts";
import { leftOut } from "../declarations/unlisted.ts";
import { groupBy } from "../values/collections.ts";
import { InputError, SetupError } from "../values/errors.ts";
import { shown } from "../values/expect.ts";
import { msg } from "../values/words.ts";
import { checkModel, checkUnits } from "./check-models.ts";
import { linkModel, type ModelFinder } from "./link-models.ts";
import { createModel, mergeBehaviour, mergeShape } from "./merge-models.ts";
import { checkWizard, createWizard, mergeWizard, type WizardMachine } from "./merge-wizards.ts";
import { mistake } from "./mistake.ts";
import { type Field, isReference, isStored, type Model } from "./model.ts";
import { checkRoutes, type PlacedRoute, placeRoutes } from "./routes.ts";
import { type Part, partsOf } from "./parts.ts";
import { addShownFields } from "./shown-fields.ts";

/** The two modules that the framework itself reads from, and that may use each other. */
export const SYSTEM_MODULES = ["ir", "res"];

/** The modules and all that they depend on, each after its dependencies. */
export function inDependencyOrder(modules: readonly Module[]): Module[] {
  const ordered = new Map<string, Module>();
  const visit = (module: Module): void => {
    if (ordered.get(module.name) === module) return;
    if (!/^[a-z][a-z0-9_]*$/.test(module.name)) {
      throw new SetupError(
        `Name the module "${module.name}" with lower-case letters, digits and _.`,
      );
    }
    module.depends.forEach(visit);
    if (ordered.has(module.name)) {
      throw new SetupError(
        `Two modules are named ${module.name}. Give yours another name. If both have a model of the same name, rename yours too, with renamedFrom, which keeps its records.`,
      );
    }
    ordered.set(module.name, module);
  };
  modules.forEach(visit);
  return [...ordered.values()];
}

/** The models and wizards of a set of active modules. Nothing changes it once it is built. */
export class Registry {
  readonly modules: readonly Module[];
  /** The modules and those of their extras that apply, in the order in which they are merged. */
  readonly parts: readonly Part[];
  readonly models = new Map<string, Model>();
  readonly wizards = new Map<string, WizardMachine>();
  readonly routes: readonly PlacedRoute[];
  /** The references whose records go when what they point at goes. */
  readonly cascadingReferences: readonly Field[];
  readonly #reach: ReadonlyMap<string, ReadonlySet<string>>;

  constructor(active: readonly Module[]) {
    this.modules = inDependencyOrder(active);
    this.#reach = new Map(this.modules.map((module) => [module.name, reachOf(module)]));
    this.parts = partsOf(this.modules);
    for (const part of this.parts) this.#addModels(part);
    for (const part of this.parts) this.#addWizards(part);
    for (const model of this.models.values()) {
      linkModel(model, this.#find);
      checkModel(model, this.#find);
    }
    for (const model of this.models.values()) checkUnits(model);
    for (const wizard of this.wizards.values()) checkWizard(wizard);
    this.#checkTables();
    this.routes = placeRoutes(this.modules);
    checkRoutes(this.routes);
    const fields = [...this.models.values()].flatMap((model) => [...model.fields.values()]);
    this.cascadingReferences = fields.filter((field) =>
      isReference(field) && field.ondelete === "CASCADE" && field.column && isStored(field.model)
    );
    fields.forEach(Object.freeze);
    this.models.forEach(Object.freeze);
  }

  model(name: unknown): Model {
    const model = this.models.get(name as string);
    if (model) return model;
    const reason = leftOut("model", name);
    throw new InputError(
      reason
        ? msg("There is no model {name}: {reason}", { name: shown(name), reason })
        : msg("There is no model {name}.", { name: shown(name) }),
    );
  }

  /** What the modules add to a report, in their order. */
  reportExtensions(reportName: string, model: Model | undefined): ReportExtension[] {
    return this.modules.flatMap(({ reports = [] }) => reports)
      .filter((each) => each.reportName === reportName && each.model === model?.name);
  }

  isStrict(module: string): boolean {
    return this.modules.some(({ name, strict }) => name === module && strict);
  }

  /** Whether `module` may use what `other` declares. */
  reaches(module: string, other: string): boolean {
    return this.#reach.get(module)?.has(other) ?? false;
  }

  /** The same for its code, which may also use what its extras wait for. */
  #mayUse(module: string, other: string): boolean {
    return this.reaches(module, other) ||
      this.parts.some(({ name, awaits }) =>
        name === module && awaits?.some((each) => this.reaches(each, other))
      );
  }

  readonly #find: ModelFinder = (name, module, place) => {
    const model = this.models.get(name);
    if (!model) {
      throw mistake(
        module,
        place,
        leftOut("model", name) ??
          `there is no model ${name}. Mend the name, or depend on its module.`,
      );
    }
    if (this.#mayUse(module, model.module)) return model;
    throw mistake(
      module,
      place,
      `${name} comes from ${model.module}. Add that module to \`depends\`.`,
    );
  };

  #addModels(author: Part): void {
    const { name: module, models = [] } = author;
    for (const declaration of models.filter(({ isExtension }) => !isExtension)) {
      if (this.models.has(declaration.name)) {
        throw mistake(
          module,
          `model ${declaration.name}`,
          `it exists. Use extendModel(). If yours is the older one, give it another name and renamedFrom: "${declaration.name}", which keeps its records.`,
        );
      }
      this.models.set(declaration.name, createModel(author, declaration));
    }
    const pairs = models.map((each) =>
      [this.#find(each.name, module, "extendModel()"), each] as const
    );
    for (const [model, declaration] of pairs) mergeShape(model, author, declaration);
    for (const model of this.models.values()) addShownFields(model, this.models);
    for (const [model, { behaviours }] of pairs) {
      for (const behaviour of behaviours) mergeBehaviour(model, author, behaviour);
    }
  }

  #addWizards({ name: module, wizards = [] }: Part): void {
    for (const declaration of wizards) {
      const place = `wizard ${declaration.name}`;
      const known = this.wizards.get(declaration.name);
      if (known && !declaration.isExtension) {
        throw mistake(module, place, "it exists. Use extendWizard().");
      }
      if (declaration.isExtension && !(known && this.#mayUse(module, known.module))) {
        const reason = !known && leftOut("wizard", declaration.name);
        throw mistake(module, place, reason || "add the module that declares it to `depends`.");
      }
      const wizard = known ?? createWizard(module, declaration);
      this.wizards.set(wizard.name, wizard);
      mergeWizard(wizard, module, declaration, this.#find);
    }
  }

  #checkTables(): void {
    const stored = [...this.models.values()].filter(isStored);
    for (const [table, [first, second]] of groupBy(stored, (model) => tableName(model.name))) {
      if (!second) continue;
      throw mistake(
        second.module,
        `model ${second.name}`,
        `${first.name} has the table ${table}. Rename one.`,
      );
    }
  }
}

function reachOf(module: Module): Set<string> {
  const names = new Set(inDependencyOrder([module]).map(({ name }) => name));
  if (SYSTEM_MODULES.includes(module.name)) return new Set([...names, ...SYSTEM_MODULES]);
  if (names.has("res")) return names;
  throw mistake(
    module.name,
    "depends",
    'add `res`, from "littoral/modules/res", or a module that needs it.',
  );
}
