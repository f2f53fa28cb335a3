import { type DatabaseError, SQLSTATE } from "../../db/errors.ts";
import { shortName, tableName } from "../../db/sql.ts";
import type { Explain } from "../../db/batch.ts";
import { type Field, fieldOf, type Model } from "../../registry/model.ts";
import type { Registry } from "../../registry/registry.ts";
import { constraintMessage, labelOf, titleOf } from "../../registry/titles.ts";
import { InputError, UserError, ValidationError } from "../../values/errors.ts";
import { limitMessage } from "../../values/limits.ts";
import { msg } from "../../values/words.ts";

export function foreignKeyName(field: Field): string {
  return shortName(`${tableName(field.model.name)}_${field.name}_fkey`);
}

/** The check beside an exclusion constraint, that no span ends before it starts. */
export function spanCheckName(exclusion: string): string {
  return shortName(`${exclusion}_span`);
}

export function requiredError(field: Field): ValidationError {
  return new ValidationError(msg("The field {field} needs a value.", { field: labelOf(field) }));
}

export function danglingError(field: Field): ValidationError {
  return new ValidationError(
    msg("The field {field} points at a record that does not exist.", { field: labelOf(field) }),
  );
}

const ASK_FOR_LESS = "Ask for fewer records or fields at a time.";

/** Puts the database's refusals in the words of the models. */
export function explainWith(registry: Registry): Explain {
  return (error) => {
    const { code, about, message } = error;
    const { model, field } = culprit(registry, error);
    if (code === SQLSTATE.notNull && field) return requiredError(field);
    if (code === SQLSTATE.foreignKey && field) return danglingError(field);
    if (code === SQLSTATE.tooManyRecords) {
      return new InputError(limitMessage("records per answer"), ASK_FOR_LESS);
    }
    if (code === SQLSTATE.tooManyBytes) {
      return new InputError(limitMessage("answer size"), ASK_FOR_LESS);
    }
    const declared = model?.constraints.get(about.constraint ?? "");
    if (declared) return new ValidationError(constraintMessage(declared));
    const reversed = model && reversedSpanError(model, about.constraint);
    if (reversed) return reversed;
    if (code.startsWith("23")) {
      return new ValidationError(
        msg("The database refuses this change: {problem}.", { problem: message }),
      );
    }
    // Class 22 is a bad value, such as a broken LIKE pattern; class 54 one that is too large.
    if (/^(22|54)/.test(code)) {
      return new InputError(msg("The database refuses a value: {problem}.", { problem: message }));
    }
    if (code === SQLSTATE.diskFull) {
      return new UserError("The database's disk is full.", "Make room on it, and try again.");
    }
    if (code === SQLSTATE.cancelled) {
      return new UserError("The limit on statement time is exceeded.");
    }
  };
}

function reversedSpanError(model: Model, violated?: string): ValidationError | undefined {
  for (const [name, { exclusion }] of model.constraints) {
    if (!exclusion || spanCheckName(name) !== violated) continue;
    const [start, end] = exclusion.overlap.map((name) => fieldOf(model, name));
    return new ValidationError(
      msg('The field {end} cannot come before "{start}".', {
        end: labelOf(end),
        start: titleOf(start),
      }),
    );
  }
}

export function explainDeletion(registry: Registry, model: Model): Explain {
  return (error) => {
    if (error.code !== SQLSTATE.foreignKey) return;
    const { field } = culprit(registry, error);
    return new ValidationError(
      msg('A record of "{model}" cannot be deleted while it is in use.', { model: titleOf(model) }),
      field
        ? msg("The field {field} points at it.", { field: labelOf(field) })
        : msg("The table {table} points at it.", { table: String(error.about.table) }),
    );
  };
}

function culprit(registry: Registry, { about }: DatabaseError): { model?: Model; field?: Field } {
  const model = [...registry.models.values()].find(({ name }) => tableName(name) === about.table);
  const field = [...model?.fields.values() ?? []].find((field) =>
    field.name === about.column || foreignKeyName(field) === about.constraint
  );
  return { model, field };
}

/** PostgreSQL does not say which value is too long for an index, so the longest indexed one is named. */
export function explainOversize(records: readonly ReadonlyMap<Field, unknown>[]): Explain {
  return ({ code, message }) => {
    if (code !== SQLSTATE.tooLarge || !message.startsWith("index row")) return;
    const texts = records.flatMap((columns) =>
      [...columns].flatMap(([field, value]) =>
        typeof value === "string" ? [{ field, length: value.length }] : []
      )
    ).sort((left, right) => right.length - left.length);
    const { field } = texts.find(({ field }) => isIndexed(field)) ?? texts[0] ?? {};
    return field &&
      new ValidationError(
        msg("The field {field} is too long to be stored.", { field: labelOf(field) }),
      );
  };
}

function isIndexed({ index, model, name }: Field): boolean {
  return index === true ||
    [...model.constraints.values()].some(({ unique }) => unique?.includes(name));
}
