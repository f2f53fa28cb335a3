import { cors } from "hono/cors";
// For a dozen routes its router is as quick as the usual one, and it starts sooner.
import { Hono } from "hono/tiny";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import { Application, type ApplicationOptions } from "../lib/host/application.ts";
import { ERROR_KIND_HEADER, Refusal } from "../lib/values/errors.ts";
import {
  failureMessage,
  logLine,
  nothingHere,
  type RouteContext,
  type RouteEnv,
  type Router,
} from "./context.ts";
import { cronRoute } from "./cron.ts";
import { healthRoute } from "./health.ts";
import { moduleRoutes } from "./modules.ts";
import { restRoutes } from "./rest.ts";
import { rpcRoutes } from "./rpc.ts";

/** What an app is made of. */
export interface AppOptions extends ApplicationOptions {
  /** The path that all routes stand under, such as `/littoral` on Supabase. */
  readonly basePath?: string;
  /** More routes, each added to the app's Hono router after its own. */
  readonly routes?: readonly ((router: Router, app: App) => void)[];
}

/** An application with its HTTP routes. */
export class App extends Application {
  #router: Router | undefined;

  constructor(private readonly options: AppOptions) {
    super(options);
  }

  /** Answers a request. Hand it to any server that speaks `Request` and `Response`. */
  readonly fetch = (request: Request, peer?: object): Response | Promise<Response> =>
    (this.#router ??= routerOf(this, this.options)).fetch(request, peer);
}

const EXPOSED_HEADERS = [
  "etag",
  "idempotent-replayed",
  "location",
  "retry-after",
  "x-request-id",
  "x-tryton-cache",
  "content-disposition",
  ERROR_KIND_HEADER,
];

const NO_PAGES = "This server has no pages. The command `cli web-client FOLDER --api URL` " +
  "writes the API's reference and the web client for any static host.";

function routerOf(app: App, { basePath = "/", routes = [] }: AppOptions): Router {
  const root = new Hono<RouteEnv>();
  root.use(async (c, next) => {
    c.set("requestId", crypto.randomUUID());
    c.set("addressHeader", app.settings.clientAddressHeader);
    c.set("databaseName", app.settings.databaseName);
    await next();
    stamp(c);
  });
  const { corsOrigins } = app.settings;
  if (corsOrigins.length) {
    const origin = corsOrigins.includes("*") ? "*" : [...corsOrigins];
    root.use(cors({ origin, exposeHeaders: EXPOSED_HEADERS, maxAge: 7200 }));
  }
  root.notFound((c) => refuse(c, nothingHere()));
  root.onError((error, c) => {
    const line = logLine(c, `${c.req.method} ${c.req.path}`);
    if (!(error instanceof Refusal)) app.logFailure(line, error);
    return refuse(c, error);
  });
  const router = root.basePath(basePath);
  healthRoute(router, app);
  cronRoute(router, app);
  rpcRoutes(router, app);
  restRoutes(router, app);
  moduleRoutes(router, app, basePath);
  for (const add of routes) add(router, app);
  // Reached only without `webClient`, as on a host that serves no HTML.
  router.get(`/${app.settings.databaseName}/docs`, () => {
    throw new Refusal(404, NO_PAGES);
  });
  return root;
}

/** Makes an app. Nothing connects or loads until the first request. */
export function createApp(options: AppOptions): App {
  return new App(options);
}

function stamp(c: RouteContext): void {
  const put = ({ headers }: Response): void => {
    headers.set("x-request-id", c.get("requestId"));
    headers.set("x-content-type-options", "nosniff");
  };
  try {
    // In place, since `c.header` would copy the answer.
    put(c.res);
  } catch {
    // The headers of a fetched answer or a redirect are frozen.
    c.res = new Response(c.res.body, c.res);
    put(c.res);
  }
}

function refuse(c: RouteContext, error: Error): Response {
  if (!(error instanceof Refusal)) {
    return c.json({ id: null, error: ["500", [failureMessage(c)]] }, 500);
  }
  if (error.retryAfterSeconds) c.header("retry-after", String(error.retryAfterSeconds));
  const status = error.status as ContentfulStatusCode;
  return c.json({ id: null, error: [String(status), [error.message]] }, status);
}
