import type { Rights } from "../access/rights.ts";
import type { Call } from "../call/call.ts";
import { remember } from "../call/catalog-memory.ts";
import { qualify } from "../declarations/data.ts";
import { splitReference } from "../fields/reference.ts";
import { searchRead } from "../orm/read/read.ts";
import type { Model } from "../registry/model.ts";
import { type Dictionary, groupBy } from "../values/collections.ts";
import { AccessError, MissingError } from "../values/errors.ts";
import { msg, phrasebook } from "../values/words.ts";

/** An action as clients get it. */
export interface ActionDefinition extends Dictionary {
  readonly id: number;
  readonly name: string;
  readonly type: string;
}

export interface Action {
  readonly definition: ActionDefinition;
  readonly groups: readonly number[];
  /** The model that it shows or prints, if any. */
  readonly model: string | null;
  /** The models whose toolbars and buttons offer it. */
  readonly offeredOn: Set<string>;
}

interface Keyword {
  readonly keyword: string;
  /** A reference, whose id is -1 for every record of the model. */
  readonly model: string | null;
  readonly action: number;
}

export interface Actions {
  readonly byId: ReadonlyMap<number, Action>;
  readonly keywords: ReadonlyMap<string | null, readonly Keyword[]>;
}

type Shape = (record: Dictionary, call: Call) => Dictionary;

const pick = (...names: string[]): Shape => (record) =>
  Object.fromEntries(names.map((name) => [name, record[name]]));

const KINDS: Record<string, { names: string[]; shape?: Shape }> = {
  "ir.action.wizard": { names: ["wiz_name", "window", "model"] },
  "ir.action.report": {
    names: ["report_name", "model", "single"],
    shape: ({ report_name, model, single }) => ({
      report_name,
      model,
      single,
      direct_print: false,
    }),
  },
  "ir.action.url": { names: ["url"] },
  "ir.action.act_window": {
    names: [
      ...["res_model", "domain", "context", "order", "search_value", "limit"],
      ...["context_model", "context_domain", "act_window_views.view.shown_as"],
      ...["name", "domain", "count"].map((name) => `act_window_domains.${name}`),
    ],
    shape: (record, call) => ({
      ...pick("res_model", "limit", "context_model", "context_domain")(record, call),
      views: (record["act_window_views."] as { "view.": Dictionary }[])
        .map(({ "view.": view }) => [view.id, view.shown_as]),
      domains: (record["act_window_domains."] as Dictionary[])
        .map((tab) => [tab.name, tab.domain || "[]", tab.count === true]),
      pyson_domain: record.domain || "[]",
      pyson_context: record.context || "{}",
      pyson_search_value: record.search_value || "[]",
      pyson_order: record.order ||
        call.encode(call.registry.models.get(record.res_model as string)?.order ?? null),
    }),
  },
};

/** Every active action of the database. */
export function actionsOf(call: Call): Promise<Actions> {
  const language = phrasebook().language.code;
  return remember(call, `actions:${language}`, async () => {
    const all = (model: string, names: string[]): Promise<Dictionary[]> =>
      searchRead(
        call.system.withContext({ language }),
        call.registry.model(model),
        { domain: [] },
        names,
      );
    const kinds = Object.entries(KINDS).map(async ([type, { names, shape = pick(...names) }]) =>
      (await all(type, ["name", "records", "icon", "groups", ...names])).map((record): Action => {
        const { id, name, records, icon } = record as ActionDefinition;
        return {
          definition: {
            id,
            name,
            type,
            records,
            "icon.": null,
            "icon.rec_name": icon ?? undefined,
            ...shape(record, call),
          },
          groups: record.groups as number[],
          model: (record.res_model ?? record.model ?? null) as string | null,
          offeredOn: new Set(record.model ? [record.model as string] : []),
        };
      })
    );
    const [keywords, ...actions] = await Promise.all([
      all("ir.action.keyword", ["keyword", "model", "action"]),
      ...kinds,
    ]);
    return index(call, actions.flat(), keywords as never);
  });
}

function index(call: Call, actions: Action[], keywords: Keyword[]): Actions {
  const byId = new Map(actions.map((action) => [action.definition.id, action]));
  for (const { model, action } of keywords) {
    if (model) byId.get(action)?.offeredOn.add(splitReference(model)[0]);
  }
  for (const model of call.registry.models.values()) {
    for (const { button, module } of model.methods.values()) {
      const declared = button?.action && call.catalog.declared.get(qualify(module, button.action));
      if (declared) byId.get(declared.id)?.offeredOn.add(model.name);
    }
  }
  for (const { offeredOn } of actions) offeredOn.delete("ir.ui.menu");
  return { byId, keywords: groupBy(keywords, ({ model }) => model) };
}

/** Whether a user may launch an action, from the records of `on` or from the menu. */
export function mayLaunch(call: Call, rights: Rights, action: Action, on?: Model): boolean {
  const { definition, groups, model, offeredOn } = action;
  if (groups.length && !rights.belongsTo(groups)) return false;
  if (definition.type !== "ir.action.wizard") {
    const shown = model && call.registry.models.get(model);
    return !model || Boolean(shown && rights.can(shown, "read"));
  }
  const wizard = call.registry.wizards.get(definition.wiz_name as string);
  if (!wizard) return false;
  if (on && offeredOn.size) {
    return offeredOn.has(on.name) && (groups.length > 0 || rights.can(on, "write"));
  }
  return groups.length > 0 || rights.user.isAdministrator ||
    wizard.isForEverybody && !offeredOn.size;
}

/** Whether there is anywhere that the user may launch it from. */
export function mayEverLaunch(call: Call, rights: Rights, action: Action): boolean {
  const places = [
    undefined,
    ...[...action.offeredOn].map((name) => call.registry.models.get(name)),
  ];
  return places.some((on) => mayLaunch(call, rights, action, on));
}

/** The id of the window action that a board names: as `module.id`, or by its number. */
export function idOfAction({ catalog }: Call, name: string): number | undefined {
  if (/^\d{1,9}$/.test(name)) return Number(name);
  const declared = catalog.declared.get(name);
  return declared?.model === "ir.action.act_window" ? declared.id : undefined;
}

export async function actionById(call: Call, id: number): Promise<ActionDefinition> {
  const action = (await actionsOf(call)).byId.get(id);
  if (!action) {
    throw new MissingError(msg("The action {id} does not exist, or is not active.", { id }));
  }
  if (!call.checks || mayEverLaunch(call, call.checks, action)) return action.definition;
  throw new AccessError("You may not use this action.");
}

/** The actions that the user is offered under a keyword, on one record or, with -1, on any. */
export async function keywordActions(
  call: Call,
  keyword: string,
  model: Model,
  id: number,
): Promise<ActionDefinition[]> {
  const { byId, keywords } = await actionsOf(call);
  const on = model.name === "ir.ui.menu" ? undefined : model;
  return [...new Set([null, `${model.name},-1`, `${model.name},${id}`])]
    .flatMap((reference) => keywords.get(reference) ?? [])
    .flatMap((each) => each.keyword === keyword ? byId.get(each.action) ?? [] : [])
    .filter((action) => mayLaunch(call, call.rights, action, on))
    .map(({ definition }) => ({ ...definition, keyword }))
    .sort((left, right) => left.name < right.name ? -1 : 1);
}
