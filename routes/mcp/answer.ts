import type { Trace } from "../../lib/engine/engine.ts";
import type { Job } from "../../lib/engine/job.ts";
import type { Application } from "../../lib/host/application.ts";
import { callTool } from "../../lib/mcp/tools.ts";
import { requireCredentials } from "../../lib/rpc/dispatch.ts";
import { type Dictionary, isDictionary } from "../../lib/values/collections.ts";
import { Refusal } from "../../lib/values/errors.ts";
import { stringify } from "../../lib/wire/json.ts";
import { readBody } from "../body.ts";
import { logLine, mediaType, type RouteContext } from "../context.ts";
import { credentialsOf, isForeign } from "../credentials.ts";
import { bodyOf, contextOf } from "../rest/parameters.ts";
import { problem } from "../rest/problem.ts";
import { explain } from "./failures.ts";

/** A tool that fails is answered within the protocol, but its line of the log must still say why. */
interface Exchange {
  readonly line: Dictionary;
  answer?: Response;
}

const IS_READ_ONLY: Job<boolean> = {
  mode: "read",
  run: ({ proof }) => Promise.resolve(proof.isReadOnly === true),
};

export async function answerMcp(c: RouteContext, app: Application): Promise<Response> {
  c.header("cache-control", "no-store");
  const exchange: Exchange = { line: logLine(c, "mcp") };
  try {
    return await app.logged(exchange.line, (trace) => converse(c, app, exchange, trace));
  } catch (error) {
    const isOfLogin = error instanceof Refusal && [401, 429].includes(error.status);
    return !isOfLogin && exchange.answer || problem(c, error as Error);
  }
}

async function converse(
  c: RouteContext,
  app: Application,
  exchange: Exchange,
  trace: Trace,
): Promise<Response> {
  requireOrigin(c, app.settings.corsOrigins);
  const credentials = requireCredentials(credentialsOf(c));
  requireJsonPost(c);
  const message = bodyOf(await readBody(c, () => app.engine, credentials));
  const context = contextOf(c);
  exchange.line.method = nameOf(message);
  let isReadOnly = false;
  // A tool's own transaction runs the guard.
  if (message.method === "tools/call") await app.engine.recognise(credentials);
  else isReadOnly = await app.engine.run(credentials, () => IS_READ_ONLY, trace);

  const failures: unknown[] = [];
  const { serveMessage } = await import("./protocol.ts");
  const answer = await serveMessage(c.req.raw, message, isReadOnly, async (tool, given) => {
    try {
      const result = await callTool(app.engine, { tool, given, context, credentials }, trace);
      return { text: stringify(result), isError: false };
    } catch (error) {
      failures.push(error);
      return { text: explain(c, error, given), isError: true };
    }
  });
  exchange.answer = c.newResponse(answer.body, answer);
  if (failures.length) throw failures[0];
  return exchange.answer;
}

/** The protocol asks for this whatever the credentials. */
function requireOrigin(c: RouteContext, allowed: readonly string[]): void {
  const origin = c.req.header("origin");
  if (origin === undefined || !isForeign(c) || allowed.includes("*") || allowed.includes(origin)) {
    return;
  }
  throw new Refusal(403, "Pages of this origin may not call. CORS_ORIGINS lists those that may.");
}

function requireJsonPost(c: RouteContext): void {
  if (c.req.method !== "POST") {
    c.header("allow", "POST");
    throw new Refusal(405, "This server keeps no session and opens no stream. Post each message.");
  }
  if (mediaType(c) !== "application/json") throw new Refusal(415, "A message must be JSON.");
}

function nameOf({ method, params }: Dictionary): string {
  const words = ["mcp", method, isDictionary(params) && params.name];
  return words.filter((word) => typeof word === "string").join(" ").slice(0, 200);
}
