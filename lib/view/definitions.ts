import type { Call } from "../call/call.ts";
import type { FormHandler } from "../declarations/behaviour.ts";
import { dependsOf, handlersAfter } from "../orm/drafts/followers.ts";
import { inputsOf, isLive, withInputs } from "../orm/drafts/formulas.ts";
import { allModels } from "../orm/rows/choices.ts";
import { fieldsReadBy, ownField } from "../orm/rows/evaluate-pyson.ts";
import {
  type Field,
  inverseOf,
  isReference,
  isSearchable,
  isSortable,
  isText,
  isWritable,
} from "../registry/model.ts";
import { fieldStates, isFixed } from "../registry/screen-states.ts";
import { choicesOf, helpOf, titleOf } from "../registry/titles.ts";
import { type Dictionary, distinct, withoutUndefined } from "../values/collections.ts";

/** The definitions of those of the fields that the caller may see, by name. */
export function describeFields(
  call: Call,
  fields: Iterable<Field>,
  level: number = 0,
): Record<string, Dictionary> {
  const visible = [...fields].filter((field) => call.checks?.canSee(field) ?? true);
  return Object.fromEntries(
    visible.map((field) => [field.name, describeField(call, field, level)]),
  );
}

function describeField(call: Call, field: Field, level: number): Dictionary {
  const { type, handlers, related } = field;
  const { checks } = call;
  const encode = (value: unknown): string => call.encode(value);
  const may = (mode: "write" | "create" | "delete"): boolean =>
    checks?.canField(field, mode) ?? true;
  const sent = (list: readonly Pick<FormHandler, "depends">[]): string[] =>
    dependencies(call, field, list);
  const open = {
    ...field,
    selection: choicesOf(field) ?? field.selection ??
      (isReference(field) ? allModels(call) : undefined),
  };
  const canDescend = level > 0 && related && checks?.can(related, "read") !== false;
  return withoutUndefined({
    name: field.name,
    type: type.name,
    string: titleOf(field),
    help: helpOf(field),
    required: field.required ?? false,
    readonly: Boolean(field.readonly) || isFixed(field) || !may("write") ||
      !isWritable(field) && field.model.kind !== "form",
    searchable: isSearchable(field),
    sortable: isSortable(field),
    loading: field.loading ?? usualLoading(field),
    on_change: sent(handlersAfter(call, field)),
    on_change_with: sent([
      ...handlers.onChangeWith,
      ...isLive(field) ? [{ depends: dependsOf(call, field) }] : [],
    ]),
    create: may("create"),
    delete: may("delete"),
    domain: encode(domainForClients(field)),
    states: encode(fieldStates(field)),
    context: encode(field.context ?? {}),
    autocomplete: isText(field) ? sent(handlers.autocomplete) : undefined,
    selection_change_with: open.selection &&
      sent(handlers.choices.filter(({ depends }) => depends.length)),
    relation_field: counterpart(field)?.name,
    order: type.link === "many" ? field.order ?? related!.order : undefined,
    ...type.describe?.(open, encode),
    relation_fields: canDescend
      ? describeFields(call, related.fields.values(), level - 1)
      : undefined,
  });
}

function usualLoading({ column, type }: Field): Field["loading"] {
  return column && !["binary", "dict", "reference"].includes(type.name) ? "eager" : "lazy";
}

/** An empty field is exempt from its domain, which clients take for granted only of relations. */
function domainForClients({ name, domain, required, related, schemaModel }: Field): unknown {
  return !domain || required || related || schemaModel
    ? domain ?? []
    : ["OR", [name, "=", null], domain];
}

/** What the client must send to some handlers. */
export function dependencies(
  call: Call,
  { model }: Pick<Field, "model">,
  handlers: readonly Pick<FormHandler, "depends">[],
): string[] {
  const names = withInputs(call, model, handlers.flatMap(({ depends }) => depends))
    .filter((name) => call.checks?.canSee(ownField(model, name)!) ?? true);
  return handlers.length ? distinct([...names, "id"]) : [];
}

/** The same link, seen from its other end. */
function counterpart(field: Field): Field | undefined {
  if (field.type.link === "many") return inverseOf(field);
  const opposites = [...field.related?.fields.values() ?? []].filter((other) =>
    inverseOf(other) === field
  );
  return opposites.length === 1 ? opposites[0] : undefined;
}

/** The other fields that a client needs in order to show and edit this one. */
export function companionsOf(call: Call, field: Field): Field[] {
  const { model, domain, context, size, digits, addRemove, searchContext, searchOrder } = field;
  const named = [
    ...field.depends ?? [],
    ...[field.filename, field.datetimeField, digits].filter((name) => typeof name === "string"),
    ...isLive(field) ? inputsOf(call, field) : [],
    ...Object.values(field.handlers).flat().flatMap(({ depends }) => depends),
  ];
  return [
    ...fieldsReadBy(model, [
      domain,
      fieldStates(field),
      context,
      size,
      digits,
      addRemove,
      searchContext,
      searchOrder,
    ]),
    ...named.flatMap((name) => ownField(model, name) ?? []),
  ];
}
