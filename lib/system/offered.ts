// What a user is offered: rights, names, actions and views.
import { isOpenWithoutRows } from "../access/rights.ts";
import { MODES } from "../declarations/access.ts";
import type { Behaviour } from "../declarations/behaviour.ts";
import { splitReference } from "../fields/reference.ts";
import { callOf } from "../orm/env.ts";
import { searchRead } from "../orm/read/read.ts";
import { fieldOf } from "../registry/model.ts";
import type { Env, Mode } from "../typing/env.ts";
import type { Dictionary } from "../values/collections.ts";
import { MissingError } from "../values/errors.ts";
import { shown } from "../values/expect.ts";
import { msg } from "../values/words.ts";
import { actionById, actionsOf, idOfAction, keywordActions, mayLaunch } from "../view/actions.ts";
import { type BareView, boardOf, type ViewDefinition, viewOf } from "../view/views.ts";

/** The user's rights on a model. None if there is no such model. */
export function rightsOn(env: Env, name: string): Record<Mode, boolean> {
  const call = callOf(env);
  const model = call.registry.models.get(name);
  const can = (mode: Mode): boolean => model !== undefined && call.rights.can(model, mode);
  return Object.fromEntries(MODES.map((mode) => [mode, can(mode)])) as Record<Mode, boolean>;
}

/** Whether every user could use a model, or one of its fields, if it had no access row. */
export function opensWithoutRows(env: Env, name: string, field: string | null): boolean {
  const model = callOf(env).registry.models.get(name);
  // One of an inactive module may come back.
  return !model || field !== null || isOpenWithoutRows(model);
}

/** The ids and names of those of a model's records that match a pattern and that the user may read. */
export async function searchNames(
  env: Env,
  name: string,
  pattern: string,
  limit: number,
): Promise<[number, string][]> {
  const call = callOf(env).checked;
  const model = call.registry.model(name);
  const canSearch = call.checks!.can(model, "read") &&
    call.checks!.canField(fieldOf(model, model.recName ?? "rec_name"), "read");
  const query = { domain: [["rec_name", "ilike", pattern]], limit };
  const found = canSearch ? await searchRead(call, model, query, ["rec_name"]) : [];
  return found.map(({ id, rec_name }) => [id as number, rec_name as string]);
}

/** An action as clients get it, if the user may launch it. */
export function launchableAction(env: Env, id: number): Promise<Dictionary> {
  return actionById(callOf(env).checked, id);
}

/** The actions that the user is offered under a keyword on a record, or with -1 on any. */
export function offeredActions(
  env: Env,
  keyword: string,
  model: string,
  id: number,
): Promise<Dictionary[]> {
  const call = callOf(env);
  return keywordActions(call, keyword, call.registry.model(model), id);
}

/** For each menu entry that has actions, whether the user may launch one of them. */
export async function menuActions(env: Env): Promise<Map<number, boolean>> {
  const call = callOf(env);
  const { byId, keywords } = await actionsOf(call);
  const isOpen = ({ action }: { action: number }): boolean =>
    byId.has(action) && mayLaunch(call, call.rights, byId.get(action)!);
  return new Map([...keywords].flatMap(([reference, offered]) => {
    const [model, id] = splitReference(reference ?? "");
    return model === "ir.ui.menu" ? [[id, offered.some(isOpen)]] : [];
  }));
}

/** A view with all of its fields, whatever the user's rights. */
export function wholeView(env: Env, model: string, id: number): Promise<ViewDefinition> {
  const call = callOf(env);
  return viewOf(call.trusted, call.registry.model(model), id);
}

/** A board, or a view without the definitions of its fields, as the user may see it. */
export async function bareView(env: Env, model: string | null, id: number): Promise<BareView> {
  const call = callOf(env).checked;
  if (model === null) return await boardOf(call, id);
  const subject = call.registry.model(model);
  call.rights.require(subject, "read");
  const { type, view_id, arch, field_childs } = await viewOf(call, subject, id);
  return { type, view_id, arch, field_childs };
}

/** The window action that a board names, if the user may launch it. */
export async function launchableWindow(env: Env, name: string): Promise<Dictionary> {
  const call = callOf(env).checked;
  const id = idOfAction(call, name);
  const action = id === undefined ? undefined : await actionById(call, id);
  if (action?.type === "ir.action.act_window") return action;
  throw new MissingError(msg("There is no window action {name}.", { name: shown(name) }));
}

/** Lets every user run the handlers of these fields on their own form, with no right to read users. */
export function offerOwnForm(
  users: { readonly behaviours: Behaviour[] },
  names: (env: Env) => Promise<readonly string[]>,
): void {
  users.behaviours.push({ kind: "preferences", names });
}
