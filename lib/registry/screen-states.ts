// What the screen lets a user do, which is all that a strict module lets a client do.
import type { ButtonOptions } from "../declarations/behaviour.ts";
import type { States } from "../fields/field.ts";
import { Greater, Not, Or } from "../pyson/logic.ts";
import { Eval, In } from "../pyson/lookups.ts";
import { type Field, isWritable, type Model } from "./model.ts";

/** Whether no client may change the field, whatever the record holds. */
export function isFixed({ isStrict, readonly, model, name }: Field): boolean {
  return isStrict && (Boolean(readonly) || model.workflow?.field === name);
}

/** Whether a client's change to the field needs a look at the record. */
export function isLockable(field: Field): boolean {
  return isFixed(field) || field.isStrict && field.states?.readonly !== undefined;
}

/** A field's states as clients get them: it is also read-only while its record is frozen. */
export function fieldStates(field: Field): States {
  const { model: { workflow }, name, states = {} } = field;
  const isExempt = (path: string): boolean => path.split(".")[0] === name;
  if (!workflow?.frozen?.length || !isWritable(field) || workflow.unfrozen?.some(isExempt)) {
    return states;
  }
  const isFrozen = In(Eval(workflow.field), workflow.frozen);
  return { ...states, readonly: states.readonly ? Or(states.readonly, isFrozen) : isFrozen };
}

/** A workflow's button shows only in the states that it can leave, unless it says otherwise. */
export function buttonStates(
  { workflow }: Model,
  { states = {}, transition }: ButtonOptions,
): States {
  if (!workflow || !transition || states.invisible !== undefined) return states;
  const starts = workflow.transitions.filter(([, to]) => to === transition).map(([from]) => from);
  return { ...states, invisible: Not(In(Eval(workflow.field), starts)) };
}

/** Makes a `final` field read-only on a saved record, and holds clients to that in any module. */
export function lockOnceSaved(field: Field): void {
  const { states = {} } = field;
  const isSaved = Greater(Eval("id", -1), 0);
  const readonly = states.readonly ? Or(states.readonly, isSaved) : isSaved;
  Object.assign(field, { isStrict: true, states: { ...states, readonly } });
}
