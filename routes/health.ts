import type { Application } from "../lib/host/application.ts";
import { ownDeployment } from "../lib/values/deployment.ts";
import { Refusal, SetupError } from "../lib/values/errors.ts";
import { logLine, type Router } from "./context.ts";

export function healthRoute(router: Router, app: Application): void {
  router.get("/health", async (c) => {
    try {
      await app.engine.checkHealth();
      return c.json({ status: "ok", deployment: ownDeployment() });
    } catch (error) {
      app.logFailure(logLine(c, "health"), error as Error);
      const isKnown = error instanceof Refusal || error instanceof SetupError;
      const cause = isKnown ? error.message : "The database refuses the server's statements.";
      return c.json({ status: "unavailable", cause }, 503, { "retry-after": "5" });
    }
  });
}
