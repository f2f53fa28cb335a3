import type { Call } from "../../call/call.ts";
import { fieldOf, type Model } from "../../registry/model.ts";
import type { Method } from "../../typing/method.ts";
import { thawing } from "../locks/frozen.ts";
import { throughOverrides } from "../rows/overrides.ts";
import { heldValue, type Row } from "../rows/row.ts";
import { write } from "./write.ts";

/** Runs a module's method or button, with its overrides. */
export async function callMethod(
  call: Call,
  { model: modelName, name }: Pick<Method, "model" | "name">,
  rows: readonly Row[],
  args: readonly unknown[],
): Promise<unknown> {
  const model = call.registry.model(modelName);
  const method = model.methods.get(name);
  if (!method) throw new TypeError(`${modelName} has no method ${name}. Is its module active?`);
  const run = throughOverrides(
    call,
    model,
    name,
    async (rows: readonly Row[], ...args) => await method.run(rows, call.trusted.env, ...args),
  );
  await call.transaction.confirm();
  const goal = method.button?.transition;
  return await (goal ? transition(call.trusted, model, goal, rows, run) : run(rows, ...args));
}

async function transition(
  call: Call,
  model: Model,
  goal: string,
  rows: readonly Row[],
  run: (rows: readonly Row[]) => Promise<unknown>,
): Promise<unknown> {
  const { field: name, transitions } = model.workflow!;
  const stateOf = (row: Row): unknown => heldValue(row, fieldOf(model, name));
  const before = new Map(rows.map((row) => [row, stateOf(row)]));
  const able = rows.filter((row) =>
    transitions.some(([from, to]) => from === stateOf(row) && to === goal)
  );
  if (!able.length) return null;
  return await thawing(call, model, able.map(({ id }) => id), async () => {
    const answer = await run(able);
    // The handler may have sent some records further by itself.
    const unmoved = able.filter((row) => stateOf(row) === before.get(row));
    await write(call, model, [{ rows: unmoved, values: { [name]: goal } }]);
    return answer;
  });
}
