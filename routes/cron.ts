import type { Application } from "../lib/host/application.ts";
import { Refusal } from "../lib/values/errors.ts";
import { sameSecret } from "../lib/values/secrets.ts";
import type { Router } from "./context.ts";

export function cronRoute(router: Router, app: Application): void {
  router.post("/cron/run", async (c) => {
    const { cronSecret } = app.settings;
    if (!cronSecret || !sameSecret(c.req.header("authorization") ?? "", `Bearer ${cronSecret}`)) {
      throw new Refusal(401, "This route needs CRON_SECRET as its bearer token.");
    }
    if (app.ration) app.ration.cronAddress = c.req.url.split("?")[0];
    const draining = app.drain({ queues: c.req.queries("queue") });
    // Where the host can keep working after the answer, its scheduler does not wait for long.
    return app.outlastsAnswer ? c.json({ accepted: true }, 202) : c.json(await draining);
  });
}
