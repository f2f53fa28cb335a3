import type { Call } from "../call/call.ts";
import type { Job } from "../engine/job.ts";
import { fetchRows } from "../orm/rows/fetch-rows.ts";
import type { Model } from "../registry/model.ts";
import type { Registry } from "../registry/registry.ts";
import type { Dictionary } from "../values/collections.ts";
import { type Asked, notFound, type Operation, procedureOf, type Reply } from "./operation.ts";
import { decodePlain } from "./plain-input.ts";
import { plainRecord, toPlain } from "../wire/plain-output.ts";
import {
  namesToRead,
  readBack,
  represent,
  requireVersion,
  withoutEchoes,
} from "./representation.ts";

interface ModelCall {
  readonly call: Call;
  readonly model: Model;
  readonly asked: Asked;
  /** Runs the procedure with these parameters. */
  readonly invoke: (...params: unknown[]) => Promise<unknown>;
}

/** An operation that wraps one of a model's procedures. */
function around(method: string, answer: (given: ModelCall) => Promise<Reply>): Operation {
  return (registry, asked) => {
    const { mode, run } = procedureOf(registry, "model", asked.name, method);
    const model = registry.model(asked.name);
    return {
      mode,
      run: (call) =>
        answer({ call, model, asked, invoke: async (...params) => await run(call, params) }),
    };
  };
}

export const listRecords: Operation = around("search_read", async (given) => {
  const { call, model, asked, invoke } = given;
  const { domain, offset, size, order } = asked;
  const found = await invoke(domain ?? [], offset, size, order, namesToRead(call, model, asked));
  return { status: 200, body: (found as Dictionary[]).map(plainRecord) };
});

export const getRecord: Operation = around("read", async ({ call, model, asked, invoke }) => {
  const names = [...namesToRead(call, model, asked), "_timestamp"];
  const [record] = await invoke([asked.id], names) as Dictionary[];
  return { status: 200, ...represent(record, asked) };
});

export const createRecord: Operation = around("create", async ({ call, model, asked, invoke }) => {
  await decodePlain(call, model, asked.body);
  const [id] = await invoke([asked.body]) as number[];
  return { status: 201, created: id, ...await readBack(call, model, { ...asked, id }) };
});

export const updateRecord: Operation = around("write", async ({ call, model, asked, invoke }) => {
  await requireVersion(call, model, asked);
  const values = await withoutEchoes(call, model, asked);
  await decodePlain(call, model, values);
  await invoke([asked.id], values);
  return { status: 200, ...await readBack(call, model, asked) };
});

export const deleteRecord: Operation = around("delete", async ({ call, model, asked, invoke }) => {
  // The procedure takes a missing record as deleted. Only those who may delete learn that it is.
  call.checks?.require(model, "delete");
  await Promise.all([
    requireVersion(call, model, asked),
    fetchRows(call.trusted, model, [asked.id]),
  ]);
  await invoke([asked.id]);
  return { status: 204 };
});

async function press({ call, model, asked, invoke }: ModelCall): Promise<Reply> {
  await requireVersion(call, model, asked);
  const result = await invoke([asked.id]);
  const { body, version } = await readBack(call, model, asked);
  return { status: 200, version, body: result ? { ...body, _result: toPlain(result) } : body };
}

export function pressButton(registry: Registry, asked: Asked): Job<Reply> {
  const { name, action } = asked;
  if (!registry.models.get(name)?.methods.get(action)?.button) {
    throw notFound("button", `${name}.${action}`);
  }
  return around(action, press)(registry, asked);
}

async function changeForm({ call, model, asked, invoke }: ModelCall): Promise<Reply> {
  const { values, fields } = asked.body;
  await decodePlain(call, model, values);
  return { status: 200, body: toPlain(await invoke(values, fields)) };
}

export const onChange: Operation = around("on_change", changeForm);
export const onChangeWith: Operation = around("on_change_with", changeForm);
