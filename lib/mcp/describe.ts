import type { Call } from "../call/call.ts";
import type { Choices } from "../fields/field.ts";
import { choicesOnForm } from "../form/on-change.ts";
import { type Field, fieldOf, isReference, type Model } from "../registry/model.ts";
import { buttonTexts, choicesOf, titleOf } from "../registry/titles.ts";
import { type Dictionary, withoutUndefined } from "../values/collections.ts";
import { actionsOf, mayLaunch } from "../view/actions.ts";
import { describeFields } from "../view/definitions.ts";
import { MODEL, optional, readableModel, texts, type Tool, tool } from "./tool.ts";

const USUAL_CHOICES = 40;

export const listModels: Tool = tool(
  {
    description: "Lists the models that the user may read, and the wizards that need no records.",
    mode: "read",
  },
  {},
  async (call) => {
    const isOfLinks = ({ linking }: Model): boolean => linking.some(({ links }) => links?.target);
    const models = [...call.registry.models.values()].filter((model) =>
      model.kind !== "form" && !isOfLinks(model) && call.rights.can(model, "read")
    );
    return {
      models: Object.fromEntries(models.map((model) => [model.name, titleOf(model)])),
      wizards: await wizardsOn(call),
    };
  },
);

export const describeModel: Tool = tool(
  {
    description: "Describes a model's fields, and the buttons and wizards that the user may use. " +
      "Every model also has id, rec_name (a record's name), create_date and write_date.",
    // Handlers give some of the choices.
    mode: "rollback",
  },
  { model: MODEL, fields: optional(texts("Only these fields, with all of their choices.")) },
  async (call, given) => {
    const { rights } = call;
    const model = readableModel(call, given.model);
    if (given.fields?.length) {
      const fields = given.fields.map((name) => fieldOf(model, name));
      return { fields: await summarizeFields(call, fields, Infinity) };
    }
    const buttons = [...model.methods].filter(([name, { button }]) =>
      button && rights.canPress(model, name)
    );
    const modes = model.kind === "query" ? [] : ["create", "write"] as const;
    return {
      label: titleOf(model),
      rights: ["read", ...modes.filter((mode) => rights.can(model, mode))],
      fields: await summarizeFields(
        call,
        [...model.fields.values()].filter(({ isBase }) => !isBase),
      ),
      buttons: Object.fromEntries(buttons.map(([name, method]) => {
        const { string: label, ...others } = buttonTexts(method);
        return [name, withoutUndefined({ label, ...others })];
      })),
      wizards: await wizardsOn(call, model),
    };
  },
);

/** The titles of the wizards that the user is offered on a model's records, or on none. */
async function wizardsOn(call: Call, model?: Model): Promise<Dictionary> {
  const offered = [...(await actionsOf(call)).byId.values()].filter((action) =>
    action.definition.type === "ir.action.wizard" &&
    (model ? action.offeredOn.has(model.name) : !action.offeredOn.size) &&
    mayLaunch(call, call.rights, action, model)
  );
  return Object.fromEntries(
    offered.map(({ definition }) => [definition.wiz_name, definition.name]),
  );
}

/** Those of the fields that the caller may see, by name, without what only a screen needs. */
export async function summarizeFields(
  call: Call,
  fields: readonly Field[],
  mostChoices: number = USUAL_CHOICES,
): Promise<Record<string, Dictionary>> {
  const definitions = describeFields(call, fields);
  const visible = fields.filter(({ name }) => Object.hasOwn(definitions, name));
  return Object.fromEntries(
    await Promise.all(visible.map(async (field) => {
      const { type, string, help, required, readonly, searchable } = definitions[field.name];
      const choices = await choicesIn(call, field);
      const summary = {
        type,
        label: string,
        help: help || undefined,
        model: field.related?.name,
        required: required || undefined,
        readonly: readonly || undefined,
        searchable: searchable || field.model.kind === "form" ? undefined : false,
        choices: choices.length ? Object.fromEntries(choices.slice(0, mostChoices)) : undefined,
        more_choices: choices.length > mostChoices || undefined,
      };
      return [field.name, withoutUndefined(summary)];
    })),
  );
}

/** What a blank form offers. A reference mostly offers every model. */
async function choicesIn(call: Call, field: Field): Promise<Choices> {
  const isAsked = typeof field.selection === "string" && !isReference(field);
  const choices = isAsked ? await choicesOnForm(call, field, {}) as Choices : choicesOf(field);
  return choices?.filter(([value]) => value) ?? [];
}
