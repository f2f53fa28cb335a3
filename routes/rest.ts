import type { Application } from "../lib/host/application.ts";
import type { Router } from "./context.ts";

/** The code behind these routes loads on first use, so that it costs other calls nothing. */
export function restRoutes(router: Router, app: Application): void {
  const { databaseName } = app.settings;
  router.all(
    `/${databaseName}/rest/:address{.+}`,
    async (c) => (await import("./rest/answer.ts")).answerRest(c, app, c.req.param("address")),
  );
  router.get(
    `/${databaseName}/data/:model`,
    async (c) =>
      (await import("./rest/export-url.ts")).answerExportUrl(c, app, c.req.param("model")),
  );
  router.get(
    `/${databaseName}/openapi.json`,
    async (c) => (await import("./rest/openapi.ts")).answerOpenApi(c, app),
  );
}
