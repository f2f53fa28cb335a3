import { deleteCookie, setCookie } from "hono/cookie";
import type { Application } from "../lib/host/application.ts";
import type { Credentials } from "../lib/engine/callers.ts";
import { commonAnswers, dispatch, type Outcome } from "../lib/rpc/dispatch.ts";
import type { Trace } from "../lib/engine/engine.ts";
import { faultOf } from "../lib/rpc/faults.ts";
import { logIn, logOut } from "../lib/rpc/login.ts";
import { ERROR_KIND_HEADER, Refusal } from "../lib/values/errors.ts";
import { shown } from "../lib/values/expect.ts";
import { answerBody } from "../lib/wire/long-bytes.ts";
import { readBody } from "./body.ts";
import { addressOf, logLine, mediaType, type RouteContext, type Router } from "./context.ts";
import { credentialsOf, requireSameOriginJson, SESSION_COOKIE } from "./credentials.ts";
import { type Envelope, openJson } from "./json-rpc.ts";

type Answerer = (call: Envelope, trace: Trace) => Outcome | Promise<Outcome>;

export function rpcRoutes(router: Router, app: Application): void {
  const { databaseName, sessionHours } = app.settings;
  const common = commonAnswers(databaseName);

  async function exchange(
    c: RouteContext,
    credentials: Credentials | undefined,
    answer: Answerer,
  ): Promise<Response> {
    const sent = await readBody(c, () => app.engine, credentials);
    const call = ["text/xml", "application/xml"].includes(mediaType(c))
      ? (await import("./xml-rpc.ts")).openXml(sent, c.req.raw.headers)
      : openJson(sent, c.req.header("accept"));
    const headers: Record<string, string> = { "content-type": call.contentType };
    try {
      const line = logLine(c, call.method);
      const body = await app.logged(line, async (trace) => {
        const { result, cacheSeconds } = await answer(call, trace);
        if (cacheSeconds) headers["x-tryton-cache"] = String(cacheSeconds);
        return answerBody(() => call.result(result));
      });
      return c.body(body, 200, headers);
    } catch (error) {
      const fault = faultOf(error);
      if (!fault) throw error;
      headers[ERROR_KIND_HEADER] = (error as Error).name;
      return c.body(call.fault(...fault), 200, headers);
    }
  }

  router.on("POST", ["/rpc", "/rpc/"], (c) =>
    exchange(c, undefined, ({ method }) => {
      if (!common.has(method)) {
        throw new Refusal(
          403,
          `The method ${shown(method)} needs a database's name in the address.`,
        );
      }
      return { result: common.get(method) };
    }));

  router.on("POST", [`/${databaseName}/rpc`, `/${databaseName}/rpc/`], (c) => {
    const credentials = credentialsOf(c);
    return exchange(
      c,
      credentials,
      ({ method, params }, trace) =>
        common.has(method) ? { result: common.get(method) } : dispatch(app.engine, {
          method,
          params,
          credentials,
          address: method.startsWith("common.") ? addressOf(c) : undefined,
        }, trace),
    );
  });

  const cookieOptions = (c: RouteContext) => ({
    path: c.req.path.replace(/\/session\/\w+$/, ""),
    httpOnly: true,
    sameSite: "Strict" as const,
    secure: c.req.url.startsWith("https:") ||
      c.req.header("x-forwarded-proto")?.startsWith("https"),
  });

  router.post(`/${databaseName}/session/login`, (c) => {
    requireSameOriginJson(c);
    return exchange(c, undefined, async ({ params }, trace) => {
      const { user, token } = await logIn(app.engine, params(), addressOf(c));
      trace.user = user;
      // Browsers keep no cookie for longer than 400 days.
      const maxAge = Math.min(sessionHours, 400 * 24) * 3600;
      setCookie(c, SESSION_COOKIE, `${user}:${token}`, { ...cookieOptions(c), maxAge });
      return { result: [user, null] };
    });
  });

  router.post(`/${databaseName}/session/logout`, async (c) => {
    const credentials = credentialsOf(c);
    await app.logged(logLine(c, "common.db.logout"), async () => {
      if (credentials) await logOut(app.engine, credentials);
    }).catch((error) => {
      if (!(error instanceof Refusal && error.status === 401)) throw error;
    });
    deleteCookie(c, SESSION_COOKIE, cookieOptions(c));
    return c.json({ id: null, result: null });
  });
}
