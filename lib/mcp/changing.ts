import type { Call } from "../call/call.ts";
import { valuesToSave } from "../form/to-save.ts";
import type { Model } from "../registry/model.ts";
import { procedureOf } from "../rest/operation.ts";
import { decodePlain } from "../rest/plain-input.ts";
import { readBack } from "../rest/representation.ts";
import type { Dictionary } from "../values/collections.ts";
import { InputError } from "../values/errors.ts";
import { shown } from "../values/expect.ts";
import { outcomeOf } from "./outcomes.ts";
import { briefly, FIELDS } from "./reading.ts";
import {
  count,
  dictionary,
  ids,
  MODEL,
  type Parameter,
  readableModel,
  text,
  type Tool,
  tool,
} from "./tool.ts";

export const VALUES: Parameter<Dictionary> = dictionary(
  'By field. A link is an id, a date "2024-03-01", a decimal a string. A list takes the values of ' +
    "lines to add, with an id to change one; or all of its ids; or operations such as " +
    '["add", ids], ["remove", ids] and ["delete", ids].',
);

const AS_ON_SCREEN = "As on the screen, other fields are filled in from those given, in lines too.";

async function invoke(
  call: Call,
  model: Model,
  method: string,
  ...params: unknown[]
): Promise<unknown> {
  return await procedureOf(call.registry, "model", model.name, method).run(call, params);
}

async function recordAfter(
  call: Call,
  model: Model,
  id: number,
  fields: readonly string[] = [],
): Promise<Dictionary> {
  return briefly((await readBack(call, model, { id, fields })).body, fields);
}

export const create: Tool = tool(
  {
    description: `Creates a record with its lines. ${AS_ON_SCREEN}`,
    mode: "write",
    onlyAdds: true,
  },
  { model: MODEL, values: VALUES, fields: FIELDS },
  async (call, { model: name, values, fields }) => {
    const model = readableModel(call, name);
    call.checks?.require(model, "create");
    await decodePlain(call, model, values);
    const whole = await valuesToSave(call, model, undefined, values);
    const [id] = await invoke(call, model, "create", [whole]) as number[];
    return await recordAfter(call, model, id, fields);
  },
);

export const change: Tool = tool(
  { description: `Changes a record and its lines. ${AS_ON_SCREEN}`, mode: "write" },
  { model: MODEL, id: count("The record's id."), values: VALUES, fields: FIELDS },
  async (call, { model: name, id, values, fields }) => {
    const model = readableModel(call, name);
    await decodePlain(call, model, values);
    await invoke(call, model, "write", [id], await valuesToSave(call, model, id, values));
    return await recordAfter(call, model, id, fields);
  },
);

export const pressButton: Tool = tool(
  {
    description: "Presses a button on records, and answers with them as they then are. " +
      "If it opens a wizard, go on with run_wizard.",
    mode: "write",
  },
  {
    model: MODEL,
    ids: ids("The records' ids."),
    button: text("The button's name, from describe_model."),
    fields: FIELDS,
  },
  async (call, { model: name, ids, button, fields }) => {
    const model = readableModel(call, name);
    if (!model.methods.get(button)?.button) {
      throw new InputError(`There is no button ${shown(button)}. describe_model has the names.`);
    }
    const result = await invoke(call, model, button, ids);
    return {
      records: await Promise.all(ids.map((id) => recordAfter(call, model, id, fields))),
      ...await outcomeOf(call, result, { model: name, ids }),
    };
  },
);
