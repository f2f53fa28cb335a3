import type { Job } from "../engine/job.ts";
import type { Registry } from "../registry/registry.ts";
import { reportNames } from "../report/execute.ts";
import { type Asked, notFound, procedureOf, type Reply } from "./operation.ts";

type Printed = [extension: string, bytes: Uint8Array, printsDirectly: boolean, name: string];

export function printReport(registry: Registry, asked: Asked): Job<Reply> {
  const { mode, run } = procedureOf(registry, "report", asked.name, "execute");
  return {
    mode,
    async run(call) {
      if (!(await reportNames(call)).includes(asked.name)) throw notFound("report", asked.name);
      const [extension, bytes, , name] = await run(call, [[asked.id]]) as Printed;
      return { status: 200, file: { name, extension, bytes } };
    },
  };
}
