import type { SetupError } from "../values/errors.ts";
import { fieldMistake, type ModelFinder, placeOf } from "./link-models.ts";
import { hasGetter } from "./merge-models.ts";
import { mistake } from "./mistake.ts";
import { type Field, isInSql, isStored, isText, type Model } from "./model.ts";

/** Refuses a linked model that is not whole. */
export function checkModel(model: Model, find: ModelFinder): void {
  for (const field of model.fields.values()) {
    const problem = problemOf(field);
    if (problem) throw fieldMistake(field, problem);
  }
  const { recName, tree, accessFrom, workflow, constraints, foundBy = [] } = model;
  const unique = [...constraints.values()].flatMap((constraint) => constraint.unique ?? []);
  const unfrozen = workflow?.unfrozen ?? [];
  const starts = [...foundBy, ...unfrozen].map((path) => path.split(".")[0]);
  for (const name of [recName, tree, accessFrom, workflow?.field, ...unique, ...starts]) {
    if (name && !model.fields.has(name)) throw modelMistake(model, `it has no field "${name}".`);
  }
  if (model.kind === "query") checkSources(model, find);
  for (const path of unfrozen) checkPath(model, path, find);
  if (model.history && !isStored(model)) {
    throw modelMistake(model, `a ${model.kind} can keep no history.`);
  }
  checkWorkflow(model);
}

function modelMistake({ module, name }: Model, problem: string): SetupError {
  return mistake(module, `model ${name}`, problem);
}

function checkWorkflow(model: Model): void {
  const { frozen = [], transitions = [] } = model.workflow ?? {};
  const stray = frozen.find((state) => !transitions.flat().includes(state));
  if (stray) throw modelMistake(model, `the frozen state "${stray}" is in no transition.`);
  for (const [name, { button, module }] of model.methods) {
    if (button?.transition && !transitions.some(([, to]) => to === button.transition)) {
      const problem = "no transition of the workflow leads to its state.";
      throw mistake(module, `button ${model.name}.${name}`, problem);
    }
  }
}

function checkSources(model: Model, find: ModelFinder): void {
  if (!model.sources.length) {
    throw modelMistake(model, "say where its records come from, with from() or query().");
  }
  const reached = new Set([model]);
  for (const { name, sources } of reached) {
    for (const source of sources.filter((source) => "model" in source)) {
      const origin = find(source.model, source.module, `from() of ${name}`);
      if (origin === model) throw modelMistake(model, "its records cannot come from itself.");
      reached.add(origin);
    }
  }
}

function checkPath(model: Model, path: string, find: ModelFinder): void {
  let holder: Model | undefined = model;
  for (const name of path.split(".")) {
    const field: Field | undefined = holder?.fields.get(name);
    if (!field) throw modelMistake(model, `it has no field "${path}".`);
    holder = field.target ? find(field.target, field.module, placeOf(field)) : undefined;
  }
}

function problemOf(field: Field): string | undefined {
  const { source, computation, settable, selection, handlers, model, orderField } = field;
  if (source === "computed" && !hasGetter(computation) && model.kind !== "form") {
    return `say how to get it with compute("${field.name}", …).`;
  }
  if (source === "computed" && Boolean(settable) !== Boolean(computation.set)) {
    return "a computed field needs both { settable: true } and a `set`, or neither.";
  }
  if (field.kept && !(computation.sql && field.type.column && !settable && isStored(model))) {
    return "only one value of a stored model, computed by `sql` and not settable, can be kept.";
  }
  if (field.fallback && source !== "property") {
    return "fallback() is for a property or a scoped field. Use default().";
  }
  if (typeof selection === "string" && !handlers.choices.length) {
    return `give its choices with choices("${field.name}", …).`;
  }
  if (field.translate && (!isText(field) || field.type.secret || source === "property")) {
    return "only a char or a text, stored or computed, can be translated.";
  }
  const moment = model.fields.get(field.datetimeField ?? "");
  if (
    moment && !(moment.type.column === "timestamp" && (isInSql(moment) || model.kind === "form"))
  ) {
    return "its datetimeField must be a stored date and time.";
  }
  const named = [...field.depends ?? [], orderField, field.filename, field.datetimeField];
  const unknown = named.find((name) => name && !model.fields.has(name));
  if (unknown) return `it names "${unknown}", which is no field of the model.`;
}

/** Needs every model linked. */
export function checkUnits({ fields }: Model): void {
  for (const field of fields.values()) {
    if (typeof field.digits !== "string") continue;
    const link = fields.get(field.digits);
    if (link?.type.link === "one" && link.related!.unitDigits) continue;
    throw fieldMistake(
      field,
      `its digits, "${field.digits}", must name a many2one to a model that has unit().`,
    );
  }
}
