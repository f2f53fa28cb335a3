import type { Dictionary } from "../../values/collections.ts";
import { ID, listOf, OBJECT, objectOf, orNull, ref, type Schema, TEXT } from "./schemas.ts";

const COUNT = { ...ID, minimum: 0 };
const JSON_TEXT = "JSON, plain or in base64url";

function parameter(place: string, name: string, description: string, schema = TEXT): Dictionary {
  return { name, in: place, description, schema, required: place === "path" };
}

export const PARAMETERS = {
  id: parameter("path", "id", "The id of the record, or of the running wizard.", ID),
  domain: parameter("query", "d", `The domain, as ${JSON_TEXT}.`),
  order: parameter("query", "o", `The order, as ${JSON_TEXT}.`),
  size: parameter("query", "s", "The most records to answer with.", COUNT),
  offset: parameter("query", "p", "How many records to skip.", COUNT),
  fields: parameter("query", "f", "The fields to answer with. Dots follow links.", listOf(TEXT)),
  context: parameter("header", "X-Tryton-Context", `The context, as ${JSON_TEXT}.`),
  version: parameter("header", "If-Match", "The ETag that the record must still have."),
  key: parameter("header", "Idempotency-Key", "Makes a repeated request act once, for 24 hours."),
  warnings: parameter("header", "X-Accept-Warnings", "The confirmed warnings' keys, with commas."),
};

export const SCHEMAS: Record<string, Schema> = {
  Problem: objectOf(
    {
      type: TEXT,
      title: TEXT,
      status: { type: "integer" },
      detail: TEXT,
      kind: { ...TEXT, description: "The class of the error, such as ValidationError." },
      description: TEXT,
      warning: { ...TEXT, description: "The key to send in X-Accept-Warnings." },
    },
    "status",
    "detail",
    "kind",
  ),
  LineOperations: {
    ...listOf({ type: "array", minItems: 1 }),
    examples: [[["create", [{}]], ["write", [1], {}], ["add", [2]], ["delete", [3]]]],
  },
  FormChange: objectOf({ values: OBJECT, fields: listOf(TEXT) }, "values", "fields"),
  Imported: objectOf(
    {
      created: COUNT,
      updated: COUNT,
      skipped: { ...COUNT, description: "The lines with text above the header." },
      notice: { ...TEXT, description: "Which encoding was guessed." },
      errors: listOf(objectOf({ detail: TEXT, description: TEXT }, "detail")),
      warnings: listOf(objectOf({ detail: TEXT, description: TEXT, warning: TEXT }, "detail")),
      more: { type: "boolean", description: "Whether a dry run met more errors than it lists." },
    },
    "created",
    "updated",
    "skipped",
  ),
  WizardStart: objectOf({ model: TEXT, ids: listOf(ID) }),
  WizardStep: objectOf(
    {
      id: ID,
      view: {
        description: "The form to fill. Null once the wizard has ended.",
        ...orNull(objectOf({ state: TEXT, defaults: OBJECT, buttons: listOf(OBJECT) }, "state")),
      },
      actions: { type: "array" },
      result: {},
    },
    "id",
    "view",
    "actions",
  ),
};

export const RESPONSES = {
  Problem: {
    description: "The request failed, as RFC 9457 describes.",
    content: { "application/problem+json": { schema: ref("schemas", "Problem") } },
  },
};

export const SECURITY_SCHEMES = {
  bearer: { type: "http", scheme: "bearer", description: "An API key, or a Supabase token." },
  basic: { type: "http", scheme: "basic" },
  session: {
    type: "apiKey",
    in: "header",
    name: "Authorization",
    description: "`Session`, then `login:id:token` in base64.",
  },
  cookie: { type: "apiKey", in: "cookie", name: "tryton_session" },
};
