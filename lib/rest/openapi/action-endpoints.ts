import { actionsOf, mayEverLaunch } from "../../view/actions.ts";
import type { Call } from "../../call/call.ts";
import type { WizardMachine } from "../../registry/merge-wizards.ts";
import { distinct } from "../../values/collections.ts";
import { AccessError } from "../../values/errors.ts";
import { requireCreation } from "../../wizard/permission.ts";
import { CHANGING, type Endpoint } from "./endpoint.ts";
import { OBJECT, objectOf, ref } from "./schemas.ts";

/** The reports that the caller may print. */
export async function reportEndpoints(call: Call): Promise<Endpoint[]> {
  const names = [...(await actionsOf(call)).byId.values()]
    .filter(({ definition, model }) => definition.type === "ir.action.report" && model)
    .filter((action) => mayEverLaunch(call, call.rights, action))
    .map(({ definition }) => definition.report_name as string);
  return distinct(names).map((name) => ({
    method: "get",
    path: `/report/${encodeURIComponent(name)}/{id}`,
    id: [name, "print"],
    summary: "Print the record",
    answer: "file",
  }));
}

/** The wizards that the caller may run. */
export async function wizardEndpoints(call: Call): Promise<Endpoint[]> {
  const endpoints = [];
  for (const wizard of call.registry.wizards.values()) {
    try {
      await requireCreation(call, wizard);
      endpoints.push(...stepsOf(wizard));
    } catch (error) {
      if (!(error instanceof AccessError)) throw error;
    }
  }
  return endpoints;
}

function stepsOf({ name, states }: WizardMachine): Endpoint[] {
  const path = `/wizard/${name}`;
  const step = {
    method: "post",
    parameters: CHANGING,
    answer: ref("schemas", "WizardStep"),
  } as const;
  const buttons = [...states].flatMap(([form, state]) =>
    state.kind === "view" ? state.buttons.map((button) => ({ form, ...button })) : []
  );
  return [
    {
      ...step,
      path,
      id: [name, "create"],
      summary: "Start",
      body: ref("schemas", "WizardStart"),
      status: 201,
    },
    ...distinct(buttons.map(({ state }) => state)).map((state): Endpoint => {
      const leading = buttons.filter((button) => button.state === state);
      return {
        ...step,
        path: `${path}/{id}/${state}`,
        id: [name, `execute.${state}`],
        summary: leading[0].string,
        body: objectOf(Object.fromEntries(leading.map(({ form }) => [form, OBJECT]))),
      };
    }),
    { method: "delete", path: `${path}/{id}`, id: [name, "delete"], summary: "End", status: 204 },
  ];
}
