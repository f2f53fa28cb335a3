/**
 * An app: modules behind HTTP routes.
 *
 * @module
 */
export { type App, type AppOptions, createApp } from "./app.ts";
export type { Router } from "./context.ts";
export type { DrainCounts, DrainOptions } from "../lib/host/drain.ts";
export type { MailRefusal, MailTransport, OutgoingMail } from "../lib/values/mail.ts";
export { serve } from "../lib/host/serve.ts";
