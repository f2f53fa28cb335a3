import type { Call } from "../call/call.ts";
import { join, sql } from "../db/sql.ts";
import { qualify } from "../declarations/data.ts";
import { pathsIn } from "../domain/clause.ts";
import { orderOf } from "../domain/order.ts";
import type { Bounds } from "../fields/field.ts";
import { Projection } from "../orm/read/projection.ts";
import { chosenBy } from "../orm/rows/choices.ts";
import { ownField } from "../orm/rows/evaluate-pyson.ts";
import { namesIn } from "../pyson/lookups.ts";
import { statementsIn } from "../pyson/statement.ts";
import type { WizardMachine } from "../registry/merge-wizards.ts";
import { blaming } from "../registry/mistake.ts";
import {
  type Field,
  fieldOf,
  isInSql,
  isReference,
  isSearchable,
  type Model,
  parseValue,
  splitPath,
} from "../registry/model.ts";
import { soughtTexts } from "../registry/name-index.ts";
import { methodsOfModel } from "../rpc/method-table.ts";
import { InputError } from "../values/errors.ts";
import { shown } from "../values/expect.ts";
import { viewOf } from "../view/views.ts";
import type { Declared } from "./data/declared.ts";
import { caution } from "./journal/cautions.ts";
import { verifyTemplates } from "./verify-templates.ts";
import { verifyViews, verifyXpath } from "./verify-views.ts";

/** What a client has in its context besides the record's own values. */
const AMBIENT = ["context", "active_model", "active_id", "active_ids", "_user"];

/** Tries out what building the registry cannot see, so that a slip fails now and not on a user's screen. */
export async function verify(call: Call, records: readonly Declared[]): Promise<void> {
  for (const model of call.registry.models.values()) {
    methodsOfModel(model);
    for (const field of model.fields.values()) {
      await blaming(
        field.module,
        `field ${model.name}.${field.name}`,
        () => verifyField(call, field),
      );
    }
    for (const [name, { button, module }] of model.methods) {
      await blaming(module, `button ${model.name}.${name}`, () => {
        verifyNames(model, button?.states);
        if (button?.action) call.catalog.ref(qualify(module, button.action));
      });
    }
    if (model.nameIndex && !soughtTexts(model)) {
      caution(
        call,
        `${model.name} gets no \`nameIndex\`, since its rec_name or a path of its foundBy is not a plain stored text.`,
      );
    }
    if (model.kind !== "form") {
      await blaming(model.module, `model ${model.name}`, () => {
        orderOf(call.open(model), null);
        for (const path of model.foundBy ?? []) verifyPath(model, path);
        if (model.kind === "query") {
          return call.transaction.query(sql`select from ${call.open(model).from} limit 0`);
        }
      });
    }
    for (const { module, xpath, attributes } of model.viewAttributes) {
      await blaming(module, `viewAttributes() of ${model.name}`, () => {
        verifyNames(model, attributes);
        call.encode(attributes);
        return verifyXpath(xpath);
      });
    }
  }
  await verifyViews(call, records);
  for (const wizard of call.registry.wizards.values()) await verifyWizard(call, wizard);
  await verifyTemplates(call, records);
}

async function verifyField(call: Call, field: Field): Promise<void> {
  const { model, related, domain, states, context, size, digits, addRemove, filter } = field;
  const dynamic = [domain, states, context, size, digits, addRemove];
  verifyNames(model, dynamic);
  call.encode(dynamic);
  verifyDefault(field);
  for (const name of field.writtenAfter ?? []) fieldOf(model, name);
  for (const path of isReference(field) ? [] : pathsIn([domain, addRemove, filter])) {
    verifyPath(related ?? call.registry.models.get(field.schemaModel ?? "") ?? model, path);
  }
  if (model.kind === "form" || field.column || !isInSql(field)) return;
  const source = call.open(model);
  const columns = join(new Projection(call, source, [field.name]).columns);
  await call.transaction.query(
    sql`select ${columns} from ${source.from} limit 0`,
  );
}

/** Existing records get a new column's default without validation. */
function verifyDefault(field: Field): void {
  const { column, selection, size, digits, type } = field;
  if (!column || field.default === undefined || typeof field.default === "function") return;
  const value = parseValue(field, field.default);
  if (value === null) return;
  const isOffered = (chosen: unknown): boolean =>
    !Array.isArray(selection) || selection.some(([choice]) => choice === chosen);
  const complaint = statementsIn([size, digits]).length || typeof digits === "string"
    ? undefined
    : type.complain?.(value as never, { size, digits } as Bounds);
  if (complaint) {
    throw new InputError(`its default does not fit. ${complaint(field.name, shown(value))}`);
  }
  if (!chosenBy(field, value).every(isOffered)) {
    throw new InputError("its default is not one of its choices.");
  }
}

function verifyNames(model: Model, value: unknown): void {
  const unknown = namesIn(value).find((path) =>
    !ownField(model, path) && !AMBIENT.includes(splitPath(path)[0])
  );
  if (unknown) {
    throw new InputError(`its PYSON reads "${unknown}", which is no field of ${model.name}.`);
  }
}

function verifyPath(model: Model, path: string): void {
  const [name, rest] = splitPath(path);
  const field = fieldOf(model, name);
  if (!field.column && !isSearchable(field)) {
    throw new InputError(
      `its domain tests ${model.name}.${name}, which needs \`sql\` or \`search\`.`,
    );
  }
  if (rest !== undefined && field.related) verifyPath(field.related, rest);
}

async function verifyWizard(call: Call, { name, module, states }: WizardMachine): Promise<void> {
  for (const [stateName, state] of states) {
    await blaming(module, `wizard ${name}, state ${stateName}`, async () => {
      if (state.kind === "action" && state.action) call.catalog.ref(state.action);
      if (state.kind === "view" && state.view) {
        await viewOf(call, call.registry.model(state.model), call.catalog.ref(state.view));
      }
    });
  }
}
