import type { Context, Hono } from "hono";
import type { Peer } from "../lib/host/serve.ts";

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
