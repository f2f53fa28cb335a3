import type { Application } from "../../lib/host/application.ts";
import { exportUrl } from "../../lib/rest/export-url.ts";
import { requireCredentials } from "../../lib/rpc/dispatch.ts";
import type { RouteContext } from "../context.ts";
import { credentialsOf } from "../credentials.ts";
import { downloadHeaders } from "./download.ts";
import { withProblems } from "./problem.ts";

export function answerExportUrl(
  c: RouteContext,
  app: Application,
  name: string,
): Promise<Response> {
  return withProblems(c, app, async (trace) => {
    const credentials = requireCredentials(credentialsOf(c, { mayBeTyped: true }));
    const query = new URL(c.req.url).searchParams;
    const { bytes, charset } = await app.engine.run(
      credentials,
      (registry) => exportUrl(registry, name, query),
      trace,
    );
    return c.body(bytes as Uint8Array<ArrayBuffer>, 200, {
      ...downloadHeaders({ name, extension: "csv", bytes }),
      "content-type": `text/csv; charset=${charset}`,
    });
  });
}
