import type { Call } from "../../lib/call/call.ts";
import { AcceptedWarnings } from "../../lib/call/warnings.ts";
import type { Route, RouteRequest } from "../../lib/declarations/route.ts";
import { NOBODY } from "../../lib/engine/callers.ts";
import type { Engine, Trace } from "../../lib/engine/engine.ts";
import type { Application } from "../../lib/host/application.ts";
import type { Registry } from "../../lib/registry/registry.ts";
import { paramsAt, type PlacedRoute } from "../../lib/registry/routes.ts";
import { answerBody } from "../../lib/wire/long-bytes.ts";
import { toPlain } from "../../lib/wire/plain-output.ts";
import { requireCredentials } from "../../lib/rpc/dispatch.ts";
import type { Context } from "../../lib/typing/context.ts";
import { type Dictionary, distinct } from "../../lib/values/collections.ts";
import { locating } from "../../lib/values/errors.ts";
import { decodeWire, fromWire, stringify } from "../../lib/wire/json.ts";
import { readBody, readPublicBody, textOf } from "../body.ts";
import { methodOf, nothingHere, type RouteContext, takesOnly } from "../context.ts";
import { credentialsOf } from "../credentials.ts";
import { acceptedLanguages, contextOf, listIn } from "../rest/parameters.ts";
import { withProblems } from "../rest/problem.ts";

/** Answers at the address of a module's route. The log gets its `path`, since an address may hold a secret. */
export function answerRoute(
  c: RouteContext,
  app: Application,
  address: readonly string[],
  path: string,
): Promise<Response> {
  return withProblems(c, app, async (trace) => {
    const { engine } = app;
    const placed = await findRoute(c, engine, address, trace);
    const { route } = placed;
    const credentials = route.isPublic ? NOBODY : requireCredentials(credentialsOf(c));
    const body = route.isPublic
      ? await readPublicBody(c)
      : await readBody(c, () => engine, credentials);
    const response = await engine.run(credentials, (registry) => {
      if (!registry.routes.some((active) => active.route === route)) throw nothingHere();
      return {
        mode: route.method === "GET" ? "read" : "write",
        context: contextFor(c, route),
        wording: acceptedLanguages(c),
        run(call) {
          const accepted = call.work.of(AcceptedWarnings);
          for (const key of listIn(c.req.header("x-accept-warnings"))) accepted.add(key);
          return handle(call, route, requestOf(c, paramsAt(placed, address)!, body));
        },
      };
    }, trace);
    // Anew, so that it has the headers of every answer, such as the request's id.
    return c.newResponse(response.body, response);
  }, `/${app.settings.databaseName}${path}`);
}

/** The active route. Who may call it must be known before its transaction begins. */
async function findRoute(
  c: RouteContext,
  engine: Engine,
  address: readonly string[],
  trace: Trace,
): Promise<PlacedRoute> {
  const method = methodOf(c);
  const routesIn = ({ routes }: Registry): PlacedRoute[] =>
    routes.filter((placed) => paramsAt(placed, address));
  const isAsked = ({ route }: PlacedRoute): boolean => route.method === method;
  const remembered = await engine.retrying(({ registry }) => Promise.resolve(routesIn(registry)));
  // Only the guard can tell that no module has been activated since.
  const here = remembered.some(isAsked) ? remembered : await engine.run(
    NOBODY,
    (registry) => ({ mode: "read", run: () => Promise.resolve(routesIn(registry)) }),
    trace,
  );
  const found = here.find(isAsked);
  if (found) return found;
  if (!here.length) throw nothingHere();
  throw takesOnly(c, distinct(here.map(({ route }) => route.method)));
}

/** A stranger chooses only the language: no company is theirs, and no signature covers the header. */
function contextFor(c: RouteContext, { isPublic }: Route): Context {
  const context = fromWire(contextOf(c)) as Context;
  if (!isPublic) return context;
  return context.language === undefined ? {} : { language: context.language };
}

function requestOf(c: RouteContext, params: Dictionary, body: Uint8Array): RouteRequest {
  return {
    params,
    query: new URL(c.req.url).searchParams,
    headers: new Headers(c.req.raw.headers),
    body: new Uint8Array(body),
    text: () => textOf(body),
    json: () => locating(() => "The body", () => decodeWire(textOf(body))),
  };
}

/** Values are spelled before the commit, so that one which cannot be sent undoes the call. */
async function handle(call: Call, route: Route, request: RouteRequest): Promise<Response> {
  await call.transaction.confirm();
  const answer = await route.handle(request as RouteRequest<never>, call.trusted.env);
  if (answer instanceof Response) return answer;
  if (answer === undefined) return new Response(null, { status: 204 });
  return new Response(answerBody(() => stringify(toPlain(answer))), {
    headers: { "content-type": "application/json" },
  });
}
