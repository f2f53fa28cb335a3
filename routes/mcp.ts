import type { App } from "./app.ts";
import type { Router } from "./context.ts";

/**
 * Serves assistants the Model Context Protocol at `/<database>/mcp`. Pass it to `createApp` as one
 * of its `routes`, before `webClient`.
 */
export function mcp(router: Router, app: App): void {
  router.all(
    `/${app.settings.databaseName}/mcp`,
    async (c) => (await import("./mcp/answer.ts")).answerMcp(c, app),
  );
}
