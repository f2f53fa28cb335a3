import type { Context, Hono } from "hono";
import type { Peer } from "../lib/host/serve.ts";
import type { Dictionary } from "../lib/values/collections.ts";
import { Refusal } from "../lib/values/errors.ts";

/** What every route knows of its request. */
export interface RouteEnv {
  Bindings: Peer;
  Variables: { requestId: string; addressHeader: string | undefined; databaseName: string };
}

export type RouteContext = Context<RouteEnv>;

/** The Hono router to which an app adds routes of its own. */
export type Router = Hono<RouteEnv>;

export function mediaType(c: RouteContext): string {
  return (c.req.header("content-type") ?? "").split(";")[0].trim().toLowerCase();
}

/** All that a caller is told of an unexpected error. */
export function failureMessage(c: RouteContext): string {
  return `The server failed. Its log has the cause, under request ${c.get("requestId")}.`;
}

/** The caller's address. Of several in a header, only the last is the proxy's own word. */
export function addressOf(c: RouteContext): string | undefined {
  const header = c.get("addressHeader");
  return header && c.req.header(header)?.split(",").at(-1)?.trim() || c.env?.remoteAddr?.hostname;
}

/** The method that answers the request: that of a HEAD is GET. */
export function methodOf(c: RouteContext): string {
  return c.req.method === "HEAD" ? "GET" : c.req.method;
}

/** How the request's line of the log begins. */
export function logLine(c: RouteContext, method: string): Dictionary {
  return { request: c.get("requestId"), method: method.slice(0, 200) };
}

export function nothingHere(): Refusal {
  return new Refusal(404, "There is nothing at this address.");
}

export function takesOnly(c: RouteContext, methods: readonly string[]): Refusal {
  const allowed = methods.join(", ");
  c.header("allow", allowed);
  return new Refusal(405, `This address takes only ${allowed}.`);
}
