import { type Dictionary, groupBy } from "../../values/collections.ts";
import type { PARAMETERS } from "./components.ts";
import { ref, type Schema, TEXT } from "./schemas.ts";

/** One method at one address. */
export interface Endpoint {
  readonly method: "get" | "post" | "put" | "delete";
  readonly path: string;
  /** The name of the model, the wizard or the report, and what is done with it. */
  readonly id: readonly [subject: string, verb: string];
  readonly summary: string;
  readonly parameters?: readonly (keyof typeof PARAMETERS)[];
  /** More parameters, by their names among the components. */
  readonly options?: readonly string[];
  readonly body?: Schema | "file";
  readonly status?: 201 | 204;
  readonly answer?: Schema | "file";
}

export const CHANGING = ["key", "warnings"] as const;

function json(schema: Schema): Dictionary {
  return { "application/json": { schema } };
}

function operationOf(endpoint: Endpoint): Dictionary {
  const { path, id, summary, parameters = [], options = [], body, status = 200, answer } = endpoint;
  const names = [...path.includes("{id}") ? ["id"] : [], ...options, ...parameters, "context"];
  const isRecord = answer !== "file" && String(answer?.$ref).includes("/record.");
  return {
    operationId: [path.split("/")[1], ...id].join("."),
    tags: [id[0]],
    summary,
    parameters: names.map((name) => ref("parameters", name)),
    requestBody: body &&
      {
        required: true,
        content: body === "file" ? { "application/octet-stream": {} } : json(body),
      },
    responses: {
      [status]: {
        description: "Success.",
        headers: {
          ...isRecord && { ETag: { schema: TEXT } },
          ...status === 201 && { Location: { schema: TEXT } },
        },
        content: answer === "file" ? { "*/*": {} } : answer && json(answer),
      },
      default: ref("responses", "Problem"),
    },
  };
}

export function pathsOf(endpoints: readonly Endpoint[]): Dictionary {
  return Object.fromEntries(
    [...groupBy(endpoints, ({ path }) => path)].map(([path, atPath]) => [
      path,
      Object.fromEntries(atPath.map((endpoint) => [endpoint.method, operationOf(endpoint)])),
    ]),
  );
}
