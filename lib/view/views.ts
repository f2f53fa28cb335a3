import type { Call } from "../call/call.ts";
import { remember } from "../call/catalog-memory.ts";
import { type Field, fieldOf, type Model } from "../registry/model.ts";
import { type Dictionary, mapValues } from "../values/collections.ts";
import { InputError } from "../values/errors.ts";
import { msg, phrasebook } from "../values/words.ts";
import type { Arch } from "./arch.ts";
import { companionsOf, describeFields } from "./definitions.ts";
import {
  byContext,
  defaultLineage,
  keyOf,
  type Layer,
  layersOf,
  type Lineage,
  lineageOf,
} from "./lineage.ts";

/** The answer of `view_get`. */
export interface BareView {
  readonly type: string;
  readonly view_id: number | null;
  readonly arch: string;
  readonly field_childs: string | null;
}

/** The answer of `fields_view_get`. */
export interface ViewDefinition extends BareView {
  readonly model: string;
  readonly fields: Record<string, Dictionary>;
}

interface Built extends Pick<Arch, "subviews"> {
  readonly definition: ViewDefinition;
}

/** A view by its id, or the model's default view of a type, as the caller may see it. */
export async function viewOf(
  call: Call,
  model: Model,
  which: number | string,
): Promise<ViewDefinition> {
  const { definition, subviews } = await builtView(call, model, which, false);
  // The client would otherwise ask for each of them in a call of its own. They are remembered
  // apart from this view, since their own domains decide what they hold.
  const nested = new Map(
    await Promise.all(
      [...subviews].map(async ([{ name, related }, wanted]) =>
        [name, await nestedViews(call, related!, wanted)] as const
      ),
    ),
  );
  const fields = mapValues(
    definition.fields,
    (field, name) => nested.has(name) ? { ...field, views: nested.get(name) } : field,
  );
  return { ...definition, fields };
}

async function nestedViews(
  call: Call,
  model: Model,
  wanted: readonly (number | string)[],
): Promise<Record<string, ViewDefinition>> {
  const built = await Promise.all(wanted.map((which) => builtView(call, model, which, true)));
  return Object.fromEntries(wanted.map((which, at) => [which, built[at].definition]));
}

/** A board, with the actions that the caller may launch. */
export async function boardOf(call: Call, id: number): Promise<BareView> {
  const lineage = await lineageOf(call, { id, model: null }, byContext(call));
  return await rememberFor(call, keyOf(lineage), async () => {
    const { buildBoard } = await import("./board.ts");
    const arch = await buildBoard(call, layersOf(call, lineage));
    return { type: "board", view_id: lineage.id, arch, field_childs: null };
  });
}

function rememberFor<T>(call: Call, what: string, build: () => Promise<T>): Promise<T> {
  return remember(call, `view:${what}:${call.checks?.key}:${phrasebook().language.code}`, build);
}

async function builtView(
  call: Call,
  model: Model,
  which: number | string,
  isNested: boolean,
): Promise<Built> {
  const lineage = typeof which === "number"
    ? await lineageOf(call, { id: which, model: model.name }, byContext(call))
    : await defaultLineage(call, model, which, byContext(call));
  const key = `${model.name}:${lineage ? keyOf(lineage) : JSON.stringify(which)}:${isNested}`;
  return await rememberFor(call, key, () => {
    const layers = lineage ? layersOf(call, lineage) : [plainView(model, which as string)];
    return build(call, model, layers, lineage, isNested);
  });
}

async function build(
  call: Call,
  model: Model,
  layers: readonly Layer[],
  lineage: Lineage | undefined,
  isNested: boolean,
): Promise<Built> {
  const { buildArch } = await import("./arch.ts");
  const arch = buildArch(call, model, layers, false);
  const children = model.fields.get(lineage?.children ?? "");
  const definition = {
    type: lineage?.type ?? arch.root,
    view_id: lineage?.id ?? null,
    arch: arch.xml,
    field_childs: children?.name ?? null,
    model: model.name,
    fields: describeFields(
      call,
      withCompanions(call, model, arch, children),
      arch.root === "tree" && !isNested ? 1 : 0,
    ),
  };
  return { definition, subviews: arch.subviews };
}

/** What a model without a view of that type gets. */
function plainView(model: Model, type: string): Layer {
  if (type !== "form" && type !== "tree") {
    throw new InputError(
      msg("The model {model} has no {type} view.", {
        model: model.name,
        type: JSON.stringify(type),
      }),
    );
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
