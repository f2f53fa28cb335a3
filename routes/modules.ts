import type { Application } from "../lib/host/application.ts";
import { inDependencyOrder } from "../lib/registry/registry.ts";
import { paramsAt, placeRoutes } from "../lib/registry/routes.ts";
import type { Router } from "./context.ts";

/** The routes that modules declare. The code behind them loads on first use. */
export function moduleRoutes(router: Router, app: Application, basePath: string): void {
  const offered = placeRoutes(inDependencyOrder(app.modules));
  if (!offered.length) return;
  const depth = basePath.split("/").filter(Boolean).length + 1;
  router.all(`/${app.settings.databaseName}/*`, async (c, next) => {
    const address = new URL(c.req.url).pathname.split("/").slice(1 + depth).map(decoded);
    const known = offered.find((placed) => paramsAt(placed, address));
    if (!known) return await next();
    return (await import("./modules/answer.ts")).answerRoute(c, app, address, known.route.path);
  });
}

/** What spells no text that could be stored counts as empty, which no route takes. */
function decoded(segment: string): string {
  try {
    return segment.includes("%00") ? "" : decodeURIComponent(segment);
  } catch {
    return "";
  }
}
