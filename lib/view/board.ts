// Loaded on first use, with the XML libraries.
import type { Call } from "../call/call.ts";
import { InputError } from "../values/errors.ts";
import { msg } from "../values/words.ts";
import { allElements, childElements, type Element, serializeXml } from "../wire/xml-document.ts";
import { type Action, type Actions, actionsOf, idOfAction, mayEverLaunch } from "./actions.ts";
import { compose, type Inspector, translate } from "./compose.ts";
import type { Layer } from "./lineage.ts";

/** A board's XML, without the actions that the caller may not launch. */
export async function buildBoard(call: Call, layers: readonly Layer[]): Promise<string> {
  const actions = await actionsOf(call);
  const { checks } = call;
  const prune = (element: Element): void => {
    const kept = childElements(element).filter((child) => {
      if (child.tagName !== "action") return true;
      const action = actionOf(call, actions, child);
      return action?.model && (!checks || mayEverLaunch(call, checks, action));
    });
    for (const child of [...element.childNodes]) element.removeChild(child);
    for (const child of kept) prune(element.appendChild(child) as Element);
  };
  const composed = compose(call, undefined, layers, false);
  translate(composed);
  prune(composed.root);
  return serializeXml(composed.root);
}

/** Throws an input error if a board could not be shown, and answers with the tag of its root. */
export async function checkBoard(
  call: Call,
  layers: readonly Layer[],
  inspect?: Inspector,
): Promise<string> {
  const actions = await actionsOf(call);
  return compose(call, undefined, layers, true, (step) => {
    inspect?.(step);
    for (const element of allElements(step.root).filter(({ tagName }) => tagName === "action")) {
      const name = element.getAttribute("name") ?? "";
      if (!name || isWindow(call, name, actionOf(call, actions, element))) continue;
      throw new InputError(msg('"{name}" is no window action on a model.', { name }));
    }
  }).root.tagName;
}

function actionOf(call: Call, { byId }: Actions, element: Element): Action | undefined {
  const action = byId.get(idOfAction(call, element.getAttribute("name") ?? "") ?? 0);
  return action?.definition.type === "ir.action.act_window" ? action : undefined;
}

/** One that is declared but not active is only left out. */
function isWindow(call: Call, name: string, active: Action | undefined): boolean {
  return active ? active.model !== null : idOfAction(call, name) !== undefined;
}
