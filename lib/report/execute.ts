import { remember } from "../call/catalog-memory.ts";
import { searchCount } from "../orm/read/search.ts";
import { type Action, actionsOf, mayLaunch } from "../view/actions.ts";
import type { Call } from "../call/call.ts";
import { fetchRows } from "../orm/rows/fetch-rows.ts";
import { requireRecords } from "../orm/rows/guards.ts";
import type { Row } from "../orm/rows/row.ts";
import type { Model } from "../registry/model.ts";
import { type Dictionary, distinct } from "../values/collections.ts";
import { AccessError, InputError, locating, MissingError } from "../values/errors.ts";
import * as expect from "../values/expect.ts";
import { msg } from "../values/words.ts";

/** A printed report. Its file is called `name.extension`. */
export interface Report {
  /** `odt`, `ods`, `html`, `pdf`, or `zip` for a document per record. */
  readonly extension: string;
  readonly content: Uint8Array;
  readonly name: string;
}

async function reportActions(call: Call): Promise<Action[]> {
  const { byId } = await actionsOf(call);
  return [...byId.values()].filter(({ definition }) => definition.type === "ir.action.report");
}

/** The names of the active reports. */
export async function reportNames(call: Call): Promise<string[]> {
  const actions = await reportActions(call);
  return distinct(actions.map(({ definition }) => definition.report_name as string));
}

/** Prints records with the report of that name, if the caller may use it and read them all. */
export async function executeReport(
  call: Call,
  reportName: string,
  ids: readonly number[],
  data: Dictionary = {},
): Promise<Report> {
  const action = await permittedAction(call, reportName, data);
  // From the menu a report has no records: the id that clients send is the entry's.
  const isFromMenu = data.model === "ir.ui.menu" && action.model !== "ir.ui.menu";
  const model = modelOf(call, action, isFromMenu ? undefined : data.model);
  const rows = model ? await permittedRows(call, model, isFromMenu ? [] : ids) : [];
  // No module code runs before the login is known to hold.
  await call.transaction.confirm();
  const draw = call.registry.reportExtensions(reportName, model).findLast(({ draw }) => draw)?.draw;
  if (draw && !await hasTemplate(call, action.definition.id)) {
    return await (await import("./drawn.ts")).printDrawn(call, action.definition.name, rows, draw);
  }
  const { print } = await import("./print.ts");
  return await print(call, action.definition, { reportName, model, rows, data });
}

/** Several actions may share a name. Clients say in `action_id` which one they mean. */
async function permittedAction(call: Call, name: string, data: Dictionary): Promise<Action> {
  const id = locating(() => "action_id", () => expect.optional(expect.integer)(data.action_id));
  const actions = (await reportActions(call)).filter(({ definition }) =>
    definition.report_name === name && definition.id === (id ?? definition.id)
  );
  if (!actions.length) {
    throw new MissingError(
      msg("There is no active report named {name}.", { name: expect.shown(name) }),
    );
  }
  const { checks } = call;
  const action = actions.find((each) => !checks || mayLaunch(call, checks, each));
  if (!action) throw new AccessError("You may not print this report.");
  return action;
}

/** An action with no model prints the records of whichever it is launched on. */
function modelOf({ registry }: Call, action: Action, launchedOn: unknown): Model | undefined {
  const name = action.model ?? launchedOn;
  if (!launchedOn || launchedOn === name) return name ? registry.model(name) : undefined;
  throw new InputError(
    msg("This report prints {model}, not {other}.", {
      model: String(name),
      other: expect.shown(launchedOn),
    }),
  );
}

async function permittedRows(call: Call, model: Model, ids: readonly number[]): Promise<Row[]> {
  await requireRecords(call, model, "read", ids);
  return await fetchRows(call, model, ids);
}

/** An administrator may upload one in place of a layout. */
function hasTemplate(call: Call, id: number): Promise<boolean> {
  const domain = [["id", "=", id], ["report_content", "!=", null]];
  return remember(
    call,
    `has template:${id}`,
    async () =>
      await searchCount(call.system, call.registry.model("ir.action.report"), { domain }) > 0,
  );
}
