/**
 * An app for Supabase's edge runtime, with nothing in it that only a whole machine needs.
 *
 * @module
 */
import process from "node:process";
import { lowerLimitsForEdge } from "../lib/host/edge-limits.ts";
import { Ration } from "../lib/host/ration.ts";
import { withDefaults } from "../lib/host/settings.ts";
import { App, type AppOptions } from "./app.ts";

// Supabase's command line before version 3 does not look in the function's `scopes`, where the key
// "littoral" stands apart from those that start with it. This has it upload that file all the same.
export type {} from "../lib/mod.ts";

interface EdgeGlobals {
  readonly EdgeRuntime?: { waitUntil(work: Promise<unknown>): void };
}

/**
 * Makes an app with a small pool, whose drains go on after their answer. On Supabase it keeps to
 * what a worker can do.
 */
export function createEdgeApp(options: AppOptions): App {
  const { EdgeRuntime } = globalThis as EdgeGlobals;
  // Many isolates share the database, and each has two seconds of CPU in all.
  const modest = { DATABASE_POOL: "3", QUEUE_DRAIN_SECONDS: "20" };
  const app = new App({
    waitUntil: EdgeRuntime && ((work) => EdgeRuntime.waitUntil(work)),
    ...options,
    variables: withDefaults(options.variables ?? process.env, modest),
  });
  if (EdgeRuntime) {
    lowerLimitsForEdge();
    app.ration = new Ration(app, options.basePath);
  }
  return app;
}
