/**
 * An app as a Cloudflare Worker.
 *
 * @module
 */
import { EngineMemory } from "../lib/engine/memory.ts";
import { type Variables, withDefaults } from "../lib/host/settings.ts";
import { entryOf } from "../lib/values/collections.ts";
import { type App, type AppOptions, createApp } from "./app.ts";

/** What a Worker is made of. Its settings come from its `env`. */
export type WorkerOptions = Omit<AppOptions, "variables" | "waitUntil">;

/** What the host gives each request, to keep it alive after its answer. */
export interface WorkerContext {
  waitUntil(work: Promise<unknown>): void;
}

/** The handlers that a Worker exports as its default. */
export interface WorkerHandlers {
  /** Answers a request. */
  fetch(request: Request, env: object, context: WorkerContext): Promise<Response>;
  /** Drains the queue, for a cron trigger. */
  scheduled(controller: unknown, env: object, context: WorkerContext): Promise<void>;
}

const DEFAULTS: Variables = {
  // A request may be opening six connections at once, and a task may need one for a mail.
  DATABASE_POOL: "5",
  // Work ends 30 seconds after its answer, and a cron trigger has 30 seconds of CPU.
  QUEUE_DRAIN_SECONDS: "20",
  CLIENT_ADDRESS_HEADER: "cf-connecting-ip",
};

/** Makes a Worker. It connects through the binding `HYPERDRIVE`, or else to `DATABASE_URL`. */
export function createWorker(options: WorkerOptions): WorkerHandlers {
  // An isolate may outlive a change of its bindings.
  const memories = new WeakMap<object, EngineMemory>();

  // A socket or a promise belongs to the request that made it, so each has an app of its own.
  function withApp<T>(
    env: object,
    context: WorkerContext,
    use: (app: App) => Promise<T>,
  ): Promise<T> {
    const underWay: Promise<unknown>[] = [];
    const waitUntil = (work: Promise<unknown>): void => void underWay.push(work);
    const app = createApp({ ...options, variables: variablesOf(env), waitUntil });
    app.memory = entryOf(memories, env, () => new EngineMemory());
    const outcome = use(app);
    // The call too, which then ends in good order even if its caller hangs up.
    waitUntil(outcome);
    context.waitUntil(closeAfter(underWay, app));
    return outcome;
  }

  return {
    fetch: (request, env, context) =>
      withApp(env, context, async (app) => await app.fetch(request)),
    scheduled: (_controller, env, context) =>
      withApp(env, context, async (app) => void await app.drain()),
  };
}

async function closeAfter(underWay: Promise<unknown>[], app: App): Promise<void> {
  while (underWay.length) await Promise.allSettled(underWay.splice(0));
  await app.close();
}

function variablesOf(env: object): Variables {
  // Wrangler's `vars` may be any JSON.
  const given = Object.entries(env)
    .filter(([, value]) => ["string", "number", "boolean"].includes(typeof value))
    .map(([name, value]) => [name, String(value)]);
  const variables = withDefaults(Object.fromEntries(given), DEFAULTS);
  const { HYPERDRIVE } = env as { HYPERDRIVE?: { connectionString?: string } };
  const url = HYPERDRIVE?.connectionString;
  if (!url) return variables;
  // It pools by transaction, and itself speaks TLS to the database.
  return { DATABASE_POOLER: "1", ...variables, DATABASE_URL: url, DATABASE_CA: undefined };
}
