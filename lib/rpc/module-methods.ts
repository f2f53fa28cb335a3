import type { Call } from "../call/call.ts";
import type { ButtonOptions } from "../declarations/behaviour.ts";
import { qualify } from "../declarations/data.ts";
import { evaluateFor } from "../orm/rows/evaluate-pyson.ts";
import { fetchRows } from "../orm/rows/fetch-rows.ts";
import { guardRecords, guardTimestamps } from "../orm/rows/guards.ts";
import type { Row } from "../orm/rows/row.ts";
import { logEvent } from "../orm/write/event-log.ts";
import { callMethod } from "../orm/write/methods.ts";
import type { Model, ModelMethod } from "../registry/model.ts";
import { buttonStates } from "../registry/screen-states.ts";
import { buttonTexts } from "../registry/titles.ts";
import type { Mode } from "../typing/env.ts";
import type { Exposure } from "../typing/method.ts";
import { distinct } from "../values/collections.ts";
import { isTrue } from "../values/compare.ts";
import { AccessError, UserError } from "../values/errors.ts";
import * as expect from "../values/expect.ts";
import { msg } from "../values/words.ts";
import { actionById } from "../view/actions.ts";
import { numbered, parseParams, type Procedure, procedure } from "./procedure.ts";

/** A model's buttons, and those of its methods that it exposes. */
export function moduleMethods(model: Model): Record<string, Procedure> {
  return Object.fromEntries(
    [...model.methods].flatMap(([name, method]) => {
      const { button, exposure, takesRows } = method;
      if (button) return [[name, buttonProcedure(model, name, button, method)]];
      return exposure ? [[name, exposedProcedure(model, name, exposure, takesRows)]] : [];
    }),
  );
}

async function permittedRows(
  call: Call,
  model: Model,
  ids: number[],
  modes: readonly Mode[],
): Promise<Row[]> {
  for (const mode of modes) await guardRecords(call, model, mode, ids);
  if (modes.includes("write")) guardTimestamps(call, model, ids);
  return await fetchRows(call, model, distinct(ids));
}

function buttonProcedure(
  model: Model,
  name: string,
  button: ButtonOptions,
  method: ModelMethod,
): Procedure {
  const { module, isStrict } = method;
  const barring = Object.values(buttonStates(model, button));
  return procedure("write", { ids: expect.ids }, async (call, { ids }) => {
    if (call.checks?.canPress(model, name) === false) {
      throw new AccessError(
        msg('You may not press "{button}".', { button: buttonTexts(method).string }),
      );
    }
    const isByGroup = call.checks?.buttonGroups(model, name).length;
    const rows = await permittedRows(call, model, ids, isByGroup ? ["read"] : ["read", "write"]);
    const states = isStrict && call.checks ? await evaluateFor(call, model, rows, barring) : [];
    if (states.flat().some(isTrue)) {
      throw new UserError(
        msg('The button "{button}" cannot be pressed now.', { button: buttonTexts(method).string }),
      );
    }
    call.requirePresent();
    logEvent(call, model, distinct(ids), "button", name);
    const answer = await callMethod(call, { model: model.name, name }, rows, []);
    if (answer || !button.action) return answer;
    return await actionById(call.trusted, call.catalog.ref(qualify(module, button.action)));
  });
}

function exposedProcedure(
  model: Model,
  name: string,
  exposure: Exposure,
  takesRows: boolean,
): Procedure {
  const { access, readonly = access === "read", cacheSeconds } = exposure;
  const parsers = numbered([...takesRows ? [expect.ids] : [], ...exposure.params]);
  return {
    mode: readonly ? "read" : "write",
    cacheSeconds,
    async run(call, params) {
      const args = parseParams(parsers, params);
      if (!readonly && access !== "none") call.requirePresent();
      const modes: Mode[] = access === "none" ? [] : distinct(["read", access]);
      const rows = await permittedRows(
        call,
        model,
        takesRows ? args.shift() as number[] : [],
        modes,
      );
      return await callMethod(call, { model: model.name, name }, rows, args);
    },
  };
}
