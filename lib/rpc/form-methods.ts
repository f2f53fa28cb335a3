import type { Call } from "../call/call.ts";
import { defaultGet } from "../form/default-get.ts";
import {
  choicesOnForm,
  gather,
  onChange,
  onChangeWith,
  preValidateForm,
} from "../form/on-change.ts";
import { isLive } from "../orm/drafts/formulas.ts";
import { type Field, fieldOf, type Model } from "../registry/model.ts";
import { type Awaitable, type Dictionary, isDictionary } from "../values/collections.ts";
import { boolean, count, dictionary, integer, list, optional, text } from "../values/expect.ts";
import { describeFields } from "../view/definitions.ts";
import { withOwnColumns } from "../view/own-columns.ts";
import { toolbarOf } from "../view/toolbar.ts";
import { viewOf } from "../view/views.ts";
import { DEFINITIONS_SECONDS, type Procedure, procedure } from "./procedure.ts";

// Each level multiplies the size of the answer, and no client asks for more.
const DEEPEST_LEVEL = 2;

// The web client puts a context here when a view brings new fields to unsaved lines.
function withNames(given: unknown): boolean {
  return isDictionary(given) || boolean(given);
}

function onForm(run: (call: Call, values: Dictionary) => Awaitable<unknown>): Procedure {
  return procedure("rollback", { values: dictionary }, (call, { values }) => run(call, values));
}

/** The methods of every model that serve its views and forms. */
export function formMethods(model: Model): Record<string, Procedure> {
  const fields = list((name) => fieldOf(model, name));
  const readable = (call: Call): Call => (call.checks?.require(model, "read"), call);
  const viewId = (id: unknown): number | undefined => id ? integer(id) : undefined;
  return {
    default_get: procedure(
      "rollback",
      { names: fields, with_rec_name: optional(withNames) },
      (call, { names, with_rec_name = true }) =>
        defaultGet(readable(call), model, names, with_rec_name),
    ),
    fields_get: procedure(
      "read",
      { names: optional(fields), level: optional(count) },
      (call, { names, level = 0 }) =>
        describeFields(
          readable(call),
          names?.length ? names : model.fields.values(),
          Math.min(level, DEEPEST_LEVEL),
        ),
      DEFINITIONS_SECONDS,
    ),
    fields_view_get: procedure(
      "read",
      { view: viewId, type: optional(text) },
      async (call, { view, type = "form" }) =>
        await withOwnColumns(call, await viewOf(readable(call), model, view ?? type)),
      DEFINITIONS_SECONDS,
    ),
    view_toolbar_get: procedure(
      "read",
      {},
      (call) => toolbarOf(readable(call), model),
      DEFINITIONS_SECONDS,
    ),
    on_change: procedure(
      "rollback",
      { values: dictionary, names: fields },
      (call, { values, names }) => onChange(call, model, values, names),
    ),
    on_change_with: procedure(
      "rollback",
      { values: dictionary, names: fields },
      (call, { values, names }) => onChangeWith(call, model, values, names),
    ),
    on_change_notify: onForm((call, values) => gather(call, model, values, model.notifiers)),
    pre_validate: onForm((call, values) => preValidateForm(call, model, values)),
    ...Object.fromEntries([...model.fields.values()].flatMap(fieldMethods)),
  };
}

function fieldMethods(field: Field): [string, Procedure][] {
  const { model, name, handlers, selection } = field;
  const methods: [unknown, string, Procedure][] = [
    [
      handlers.onChange.length,
      `on_change_${name}`,
      onForm((call, values) => onChange(call, model, values, [field])),
    ],
    [
      handlers.onChangeWith.length || isLive(field),
      `on_change_with_${name}`,
      onForm((call, values) => onChangeWith(call, model, values, [field])),
    ],
    [
      handlers.autocomplete.length,
      `autocomplete_${name}`,
      onForm((call, values) => gather(call, model, values, handlers.autocomplete, [field])),
    ],
    [
      typeof selection === "string",
      selection as string,
      procedure(
        "rollback",
        { values: optional(dictionary) },
        (call, { values }) => choicesOnForm(call, field, values),
      ),
    ],
  ];
  return methods.flatMap(([isOffered, name, method]) => isOffered ? [[name, method]] : []);
}
