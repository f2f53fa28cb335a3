import type { Context, Hono } from "hono";

/** What every route knows of its request. */
export interface RouteEnv {
  Variables: { requestId: string };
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
