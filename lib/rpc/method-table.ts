import type { WizardMachine } from "../registry/merge-wizards.ts";
import { mistake } from "../registry/mistake.ts";
import type { Model } from "../registry/model.ts";
import type { Registry } from "../registry/registry.ts";
import { entryOf, own } from "../values/collections.ts";
import { exchangeMethods } from "./exchange-methods.ts";
import { formMethods } from "./form-methods.ts";
import { moduleMethods } from "./module-methods.ts";
import type { Procedure } from "./procedure.ts";
import { recordMethods } from "./record-methods.ts";
import { reportProcedure } from "./report-methods.ts";
import { wizardMethods } from "./wizard-methods.ts";

type Methods = Record<string, Procedure>;

// A module may have had a method of this name before the protocol had it here.
const YIELDING = ["history_revisions"];

// Built for each model as it is first called, which keeps start-up short.
const TABLES = new WeakMap<Model | WizardMachine, Methods>();

export function methodsOfModel(model: Model): Methods {
  return entryOf(TABLES, model, () => {
    const standard = {
      ...formMethods(model),
      ...model.kind !== "form" && { ...recordMethods(model), ...exchangeMethods(model) },
    };
    const taken = [...model.methods].find(([name]) =>
      Object.hasOwn(standard, name) && !YIELDING.includes(name)
    );
    if (taken) {
      throw mistake(
        taken[1].module,
        `method ${model.name}.${taken[0]}`,
        "the protocol has that name. Choose another.",
      );
    }
    return { ...standard, ...moduleMethods(model) };
  });
}

function methodsOfWizard(wizard: WizardMachine): Methods {
  return entryOf(TABLES, wizard, () => wizardMethods(wizard));
}

/** The procedure behind a name such as `model.party.party.read`, if one is offered. */
export function findProcedure({ models, wizards }: Registry, name: string): Procedure | undefined {
  const [, kind, owner, method] = /^(model|wizard|report)\.(.+)\.(\w+)$/.exec(name) ?? [];
  if (kind === "report" && method === "execute") return reportProcedure(owner);
  const model = kind === "model" && models.get(owner);
  const wizard = kind === "wizard" && wizards.get(owner);
  return own(model ? methodsOfModel(model) : wizard ? methodsOfWizard(wizard) : {}, method);
}

export function procedureNames({ models, wizards }: Registry): string[] {
  const namesIn = (prefix: string, methods: Methods): string[] =>
    Object.keys(methods).map((name) => `${prefix}.${name}`);
  return [
    ...[...models.values()].flatMap((model) =>
      namesIn(`model.${model.name}`, methodsOfModel(model))
    ),
    ...[...wizards.values()].flatMap((wizard) =>
      namesIn(`wizard.${wizard.name}`, methodsOfWizard(wizard))
    ),
  ];
}
