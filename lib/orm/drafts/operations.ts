import {
  about,
  type Field,
  fieldOf,
  inverseOf,
  type Model,
  splitPath,
} from "../../registry/model.ts";
import { labelOf } from "../../registry/titles.ts";
import { type Dictionary, distinct, entryOf, isDictionary } from "../../values/collections.ts";
import { InputError } from "../../values/errors.ts";
import * as expect from "../../values/expect.ts";
import { idsOf } from "../../values/identity.ts";
import { msg } from "../../values/words.ts";

/** What a list of x2many operations comes to, once later ones have overruled earlier ones. */
export interface Plan {
  /** What happens to the present lines that are not added again. */
  clears?: "remove" | "delete";
  readonly adds: Set<number>;
  readonly removes: Set<number>;
  readonly deletes: Set<number>;
  readonly creates: Dictionary[];
  readonly writes: { rows: number[]; values: Dictionary }[];
  readonly copies: { id: number; values: Dictionary }[];
}

export function parseOperations(field: Field, operations: unknown): Plan {
  const plan: Plan = {
    adds: new Set(),
    removes: new Set(),
    deletes: new Set(),
    creates: [],
    writes: [],
    copies: [],
  };
  about(field, () => {
    for (const operation of expect.list(expect.anything)(operations ?? [])) {
      if (!Array.isArray(operation)) {
        throw expect.unexpected('an operation such as ["add", ids]', operation);
      }
      addOperation(plan, field, operation);
    }
  });
  return plan;
}

function addOperation(plan: Plan, field: Field, [verb, ...args]: unknown[]): void {
  // The older forms give one id or one record where the newer give a list.
  const targets = (given: unknown): number[] =>
    idsOf(Array.isArray(given) ? given : [given], field.target);
  const move = (to: Set<number>, from: Set<number>): void => {
    for (const id of targets(args[0])) to.add(id), from.delete(id);
  };
  const clear = (how: Plan["clears"]): void => {
    if (plan.clears !== "delete") plan.clears = how;
    plan.adds.clear();
  };
  switch (verb) {
    case "create":
      for (
        const values of expect.list(expect.dictionary)(isDictionary(args[0]) ? [args[0]] : args[0])
      ) {
        plan.creates.push(values);
      }
      return;
    case "write":
      for (let at = 0; at < Math.max(args.length, 1); at += 2) {
        plan.writes.push({ rows: targets(args[at]), values: expect.dictionary(args[at + 1]) });
      }
      return;
    case "copy":
      for (const id of targets(args[0])) {
        plan.copies.push({ id, values: expect.dictionary(args[1] ?? {}) });
      }
      return;
    case "add":
      return move(plan.adds, plan.removes);
    case "remove":
    case "unlink":
      return move(plan.removes, plan.adds);
    case "delete":
      return move(plan.deletes, plan.adds);
    case "set":
      clear("remove");
      return move(plan.adds, plan.removes);
    case "unlink_all":
      return clear("remove");
    case "delete_all":
      return clear("delete");
    default:
      throw new InputError(
        msg("{operation} is not an operation on lines.", { operation: expect.shown(verb) }),
      );
  }
}

/** The saved lines that a list has after a plan. */
export function linesAfter(
  { clears, adds, removes, deletes }: Plan,
  present: readonly number[],
): number[] {
  return distinct([...clears ? [] : present, ...adds]).filter((id) =>
    !removes.has(id) && !deletes.has(id)
  );
}

/** Parts the values of a copy into its own, and those for its lines, which are named `list.field`. */
export function copyValues(
  model: Model,
  values: Dictionary,
): { own: Dictionary; ofLines: Map<Field, Dictionary> } {
  const parted = { own: {} as Dictionary, ofLines: new Map<Field, Dictionary>() };
  for (const [path, value] of Object.entries(values)) {
    const [name, rest] = splitPath(path);
    const field = fieldOf(model, name);
    if (rest === undefined) {
      const isIds = field.links && Array.isArray(value) && typeof value[0] === "number";
      parted.own[name] = isIds ? carryOver(field, value) : value;
    } else if (field.links && inverseOf(field)) {
      entryOf(parted.ofLines, field, (): Dictionary => ({}))[rest] = value;
    } else {
      throw new InputError(
        msg("The field {field} has no lines to copy.", { field: labelOf(field) }),
      );
    }
  }
  return parted;
}

/** The operations that give a copy these lines of its original. */
export function carryOver(
  list: Field,
  ids: readonly unknown[],
  values: Dictionary = {},
): unknown[] {
  if (!ids.length) return [];
  return [list.links!.target ? ["add", ids] : ["copy", ids, values]];
}

/** What the values of a copy would be, if they were those of a new record. */
export function copyAsCreation(model: Model, values: Dictionary): Dictionary {
  const { own, ofLines } = copyValues(model, values);
  const lines = [...ofLines]
    .map(([list, each]) => [list.name, [["create", [copyAsCreation(list.related!, each)]]]]);
  return { ...Object.fromEntries(lines), ...own };
}
