import type { Call } from "../../call/call.ts";
import { PROTOCOL_VERSION } from "../../rpc/dispatch.ts";
import type { Dictionary } from "../../values/collections.ts";
import { reportEndpoints, wizardEndpoints } from "./action-endpoints.ts";
import { PARAMETERS, RESPONSES, SCHEMAS, SECURITY_SCHEMES } from "./components.ts";
import { pathsOf } from "./endpoint.ts";
import { EXCHANGE_PARAMETERS, exchangeEndpoints } from "./exchange-endpoints.ts";
import { modelEndpoints } from "./model-endpoints.ts";
import { recordSchema, valuesSchema } from "./schemas.ts";

/** The REST routes that the caller may use, as an OpenAPI 3.1 document. */
export async function openApiDocument(call: Call): Promise<Dictionary> {
  const { rights } = call;
  const models = [...call.registry.models.values()];
  const schemas = { ...SCHEMAS };
  for (const model of models.filter(({ kind }) => kind !== "form")) {
    if (rights.can(model, "read")) schemas[`record.${model.name}`] = recordSchema(model, rights);
    if (rights.can(model, "create") || rights.can(model, "write")) {
      schemas[`values.${model.name}`] = valuesSchema(model, rights);
    }
  }
  return {
    openapi: "3.1.0",
    info: { title: "Littoral", version: PROTOCOL_VERSION },
    // Relative to the document, since a gateway may add to the path that the server sees.
    servers: [{ url: "./rest" }],
    security: Object.keys(SECURITY_SCHEMES).map((name) => ({ [name]: [] })),
    paths: pathsOf([
      ...models.flatMap((model) => modelEndpoints(model, rights)),
      ...models.flatMap((model) => exchangeEndpoints(model, rights)),
      ...await wizardEndpoints(call),
      ...await reportEndpoints(call),
    ]),
    components: {
      schemas,
      parameters: { ...PARAMETERS, ...EXCHANGE_PARAMETERS },
      responses: RESPONSES,
      securitySchemes: SECURITY_SCHEMES,
    },
  };
}
