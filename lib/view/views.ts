import type { Call } from "../call/call.ts";
import { remember } from "../call/catalog-memory.ts";
import { searchRead } from "../orm/read/read.ts";
import { type Field, fieldOf, type Model } from "../registry/model.ts";
import type { Dictionary } from "../values/collections.ts";
import { InputError } from "../values/errors.ts";
import { phrasebook } from "../values/words.ts";
import type { Arch, Inspector, Layer } from "./arch.ts";
import { companionsOf, describeFields } from "./definitions.ts";

interface ViewRecord {
  readonly id: number;
  readonly type: string | null;
  readonly data: string | null;
  readonly inherit: number | null;
  readonly field_childs: string | null;
}

/** The answer of `fields_view_get`. */
export interface ViewDefinition {
  readonly type: string;
  readonly view_id: number | null;
  readonly arch: string;
  readonly field_childs: string | null;
  readonly model: string;
  readonly fields: Record<string, Dictionary>;
}

function viewsOf(call: Call, model: Model): Promise<ViewRecord[]> {
  return remember(call, `views:${model.name}`, async () => {
    const query = {
      domain: [["model", "=", model.name]],
      order: [["priority", "ASC"], ["id", "ASC"]],
    };
    const names = ["type", "data", "inherit", "field_childs"];
    return await searchRead(call.system, call.registry.model("ir.ui.view"), query, names) as never;
  });
}

/** A view by its id, or the model's default view of a type, as the caller may see it. */
export function viewOf(
  call: Call,
  model: Model,
  which: number | string,
  isNested: boolean = false,
): Promise<ViewDefinition> {
  const key = `view:${model.name}:${
    JSON.stringify(which)
  }:${isNested}:${call.checks?.key}:${phrasebook().language.code}`;
  return remember(call, key, async () => {
    const views = await viewsOf(call, model);
    const base = typeof which === "number"
      ? rootOf(views, which, model)
      : views.find(({ type, inherit }) => !inherit && type === which);
    const layers = base ? layersOf(call, views, base) : [plainView(model, which as string)];
    const { buildArch } = await import("./arch.ts");
    const arch = buildArch(call, model, layers, false);
    const children = model.fields.get(base?.field_childs ?? "");
    const fields = describeFields(
      call,
      withCompanions(call, model, arch, children),
      arch.type === "tree" && !isNested ? 1 : 0,
    );
    if (!isNested) await addSubviews(call, arch, fields);
    const field_childs = children?.name ?? null;
    return {
      type: arch.type,
      view_id: base?.id ?? null,
      arch: arch.xml,
      field_childs,
      model: model.name,
      fields,
    };
  });
}

function rootOf(views: readonly ViewRecord[], id: number, model: Model): ViewRecord {
  const view = views.find((each) => each.id === id);
  if (!view) throw new InputError(`The model ${model.name} has no view ${id}.`);
  return view.inherit ? rootOf(views, view.inherit, model) : view;
}

function layersOf(call: Call, views: readonly ViewRecord[], view: ViewRecord): Layer[] {
  const name = call.catalog.nameOf("ir.ui.view", view.id) ?? String(view.id);
  const extensions = views.filter(({ inherit }) => inherit === view.id);
  return [
    { name, module: name.split(".")[0], xml: view.data ?? "" },
    ...extensions.flatMap((extension) => layersOf(call, views, extension)),
  ];
}

/** What a model without a view of that type gets. */
function plainView(model: Model, type: string): Layer {
  if (type !== "form" && type !== "tree") {
    throw new InputError(`The model ${model.name} has no ${JSON.stringify(type)} view.`);
  }
  const cell = ({ name, type }: Field): string =>
    type.link === "many" || type.name === "text"
      ? `<separator name="${name}" colspan="4"/><field name="${name}" colspan="4"/>`
      : `<label name="${name}"/><field name="${name}"/>`;
  const content = type === "form"
    ? [...model.fields.values()].filter(({ isBase }) => !isBase).map(cell).join("")
    : `<field name="${model.recName ?? (model.kind === "form" ? "id" : "rec_name")}" expand="1"/>`;
  return {
    name: `${model.name} (${type})`,
    module: model.module,
    xml: `<${type}>${content}</${type}>`,
  };
}

function withCompanions(
  call: Call,
  model: Model,
  arch: Arch,
  children: Field | undefined,
): Set<Field> {
  const extras = [fieldOf(model, "id"), model.fields.get("active"), children];
  const fields = new Set([...arch.fields, ...extras.flatMap((field) => field ?? [])]);
  for (const field of fields) {
    for (const companion of companionsOf(call, field)) fields.add(companion);
  }
  return fields;
}

// The client would otherwise ask for each of them in a call of its own.
async function addSubviews(
  call: Call,
  arch: Arch,
  fields: Record<string, Dictionary>,
): Promise<void> {
  await Promise.all([...arch.subviews].map(async ([field, wanted]) => {
    const views = await Promise.all(
      wanted.map((which) => viewOf(call, field.related!, which, true)),
    );
    fields[field.name].views = Object.fromEntries(wanted.map((which, at) => [which, views[at]]));
  }));
}

/** Throws an input error that names the view, if one of a model's views is wrong. */
export async function checkViews(call: Call, model: Model, inspect?: Inspector): Promise<void> {
  const views = await viewsOf(call, model);
  if (!views.length) return;
  const { buildArch } = await import("./arch.ts");
  for (const view of views) {
    const name = call.catalog.nameOf("ir.ui.view", view.id) ?? view.id;
    if (view.inherit && !views.some(({ id }) => id === view.inherit)) {
      throw new InputError(`View ${name}: it must have the model of the view that it inherits.`);
    }
    if (view.inherit) continue;
    const { type } = buildArch(call.trusted, model, layersOf(call, views, view), true, inspect);
    if (type !== view.type) throw new InputError(`View ${name}: its root must be <${view.type}>.`);
    if (view.field_childs) fieldOf(model, view.field_childs);
  }
}
