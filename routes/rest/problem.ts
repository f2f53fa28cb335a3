import { STATUS_CODES } from "node:http";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import type { Application } from "../../lib/host/application.ts";
import type { Trace } from "../../lib/engine/engine.ts";
import {
  AccessError,
  CommitInDoubt,
  ConcurrencyError,
  InputError,
  LoginChallenge,
  MissingError,
  Refusal,
  UserError,
  UserWarning,
} from "../../lib/values/errors.ts";
import { failureMessage, logLine, type RouteContext } from "../context.ts";

/** The first class that fits decides. */
const STATUSES = [
  [InputError, 400],
  [LoginChallenge, 401],
  [AccessError, 403],
  [MissingError, 404],
  [UserWarning, 409],
  [ConcurrencyError, 409],
  // Not a 5xx, which clients and gateways repeat by themselves.
  [CommitInDoubt, 409],
  [UserError, 422],
] as const;

/** Logs the request, and answers whatever it throws as an RFC 9457 problem. */
export function withProblems(
  c: RouteContext,
  app: Application,
  answer: (trace: Trace) => Promise<Response>,
  loggedPath: string = c.req.path,
): Promise<Response> {
  // Answers differ by user, and an ETag does not cover lines or computed fields.
  c.header("cache-control", "no-store");
  const line = logLine(c, `${c.req.method} ${loggedPath}`);
  return app.logged(line, answer).catch((error) => problem(c, error));
}

export function problem(c: RouteContext, error: Error): Response {
  const known = error instanceof Refusal
    ? error.status
    : STATUSES.find(([kind]) => error instanceof kind)?.[1];
  const status = (known ?? 500) as ContentfulStatusCode;
  if (status === 401) c.header("www-authenticate", "Bearer");
  if (error instanceof Refusal && error.retryAfterSeconds) {
    c.header("retry-after", String(error.retryAfterSeconds));
  }
  const isDescribed = error instanceof UserError || error instanceof UserWarning;
  const body = {
    type: "about:blank",
    title: STATUS_CODES[status],
    status,
    kind: known ? error.name : "ServerError",
    detail: known ? error.message : failureMessage(c),
    description: isDescribed && error.description || undefined,
    warning: error instanceof UserWarning ? error.key : undefined,
  };
  return c.body(JSON.stringify(body), status, { "content-type": "application/problem+json" });
}
