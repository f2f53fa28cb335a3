import type { Module } from "../declarations/module.ts";
import { declaredRecords } from "../migrate/collect.ts";
import type { Declared } from "../migrate/data/declared.ts";
import { buttonsIn } from "../registry/merge-wizards.ts";
import { blaming } from "../registry/mistake.ts";
import { type Model, parseValue } from "../registry/model.ts";
import { Registry, SYSTEM_MODULES } from "../registry/registry.ts";
import { authorOf, textsOf } from "../registry/titles.ts";
import type { Part } from "../registry/parts.ts";
import { textsOfTemplate } from "../report/template/texts.ts";
import { textsOfView } from "../view/compose.ts";
import type { Text } from "./text.ts";

/** The texts of all that a module declares. `modules` is the whole app. */
export async function declaredTexts(module: Module, modules: readonly Module[]): Promise<Text[]> {
  // Without the modules after it, which may have replaced its texts.
  const system = modules.filter(({ name }) => SYSTEM_MODULES.includes(name));
  // An extra applies only beside the modules that it waits for.
  const settings = [{ depends: [module.name] }, ...module.extras ?? []]
    .map(({ depends }) => modules.filter(({ name }) => depends.includes(name)));
  const texts = settings.flatMap((awaited) => {
    const { models, parts } = new Registry([...system, module, ...awaited]);
    return [
      ...[...models.values()].flatMap((model) => modelTexts(model, module.name)),
      ...parts.filter(({ name }) => name === module.name).flatMap(wizardTexts),
    ];
  });
  // With all of them, since a data file may have records for any.
  const whole = new Registry(modules);
  for (const record of await declaredRecords(whole, "UTC")) {
    if (record.module !== module.name || record.model === "ir.model") continue;
    await blaming(module.name, record.place ?? `record ${record.id}`, () => {
      texts.push(...at(record.id, recordTexts(whole.model(record.model), record)));
    });
  }
  return texts;
}

function at(place: string, sources: readonly (string | undefined)[]): Text[] {
  return sources.flatMap((source) => source ? [{ source, place }] : []);
}

function modelTexts(model: Model, author: string): Text[] {
  const labels = [model, ...model.fields.values()].flatMap((subject) =>
    at(
      subject === model ? model.name : `${model.name},${subject.name}`,
      textsOf(subject).filter((text) => authorOf(subject, text) === author),
    )
  );
  const methods = [...model.methods].filter(([, { module }]) => module === author)
    .flatMap(([name, { button, job, reaction }]) =>
      at(`${model.name},${name}`, [button?.string, button?.help, button?.confirm, job, reaction])
    );
  const constraints = [...model.constraints.values()].filter(({ module }) => module === author);
  return [...labels, ...methods, ...at(model.name, constraints.map(({ message }) => message))];
}

function wizardTexts({ wizards = [] }: Part): Text[] {
  return wizards.flatMap(({ name, options }) =>
    at(name, buttonsIn(options).map(({ string }) => string))
  );
}

function recordTexts({ name, translated }: Model, { values }: Declared): string[] {
  const { data, report_content } = values;
  return [
    // As they are stored, since that is what a translation is found by.
    ...translated.filter((field) => typeof values[field.name] === "string")
      .map((field) => String(parseValue(field, values[field.name]) ?? "")),
    ...name === "ir.ui.view" && typeof data === "string" ? textsOfView(data) : [],
    ...report_content instanceof Uint8Array ? textsOfTemplate(report_content) : [],
  ];
}
