import type { Application } from "../../lib/host/application.ts";
import type { Reply } from "../../lib/rest/operation.ts";
import { perform } from "../../lib/rest/perform.ts";
import { requireCredentials } from "../../lib/rpc/dispatch.ts";
import { stringify } from "../../lib/wire/json.ts";
import { answerBody } from "../../lib/wire/long-bytes.ts";
import { readBody } from "../body.ts";
import type { RouteContext } from "../context.ts";
import { credentialsOf } from "../credentials.ts";
import { targetOf } from "./addresses.ts";
import { downloadHeaders } from "./download.ts";
import {
  acceptedLanguages,
  bodyOf,
  contextOf,
  listIn,
  optionsOf,
  queryOf,
  versionsOf,
} from "./parameters.ts";
import { withProblems } from "./problem.ts";

export function answerRest(c: RouteContext, app: Application, address: string): Promise<Response> {
  return withProblems(c, app, async (trace) => {
    const credentials = requireCredentials(credentialsOf(c));
    const { operation, ...target } = targetOf(c, address);
    const sent = await readBody(c, () => app.engine, credentials);
    const given = /^(?:import|export)\//.test(address)
      ? { fields: [], body: {}, options: optionsOf(c), upload: sent }
      : { ...queryOf(c), versions: versionsOf(c), body: bodyOf(sent) };
    const key = c.req.header("idempotency-key");
    const reply = await perform(app.engine, {
      operation,
      asked: { ...target, ...given },
      context: contextOf(c),
      wording: acceptedLanguages(c),
      credentials,
      acceptedWarnings: listIn(c.req.header("x-accept-warnings")),
      idempotency: key === undefined ? undefined : { key, address: `${c.req.method} ${address}` },
    }, trace);
    return respond(c, target.name, reply);
  });
}

function respond(c: RouteContext, name: string, reply: Reply): Response {
  const { status, body, file, created, version, isReplayed } = reply;
  if (version) c.header("etag", `"${version}"`);
  // Relative, since a gateway may add to the path that the server sees.
  if (created !== undefined) c.header("location", `${name}/${created}`);
  if (isReplayed) c.header("idempotent-replayed", "true");
  if (status === 204) return c.body(null, status);
  if (file) return c.body(file.bytes as Uint8Array<ArrayBuffer>, status, downloadHeaders(file));
  return c.body(answerBody(() => stringify(body)), status, { "content-type": "application/json" });
}
