import type { Router } from "./context.ts";

/**
 * Serves Tryton's web client at `/`, and the API's reference at `/<database>/docs`. Pass it to
 * `createApp` as one of its `routes`.
 */
export function webClient(router: Router): void {
  router.get("/:path{.*}", async (c) => {
    // Files and zlib would add a tenth to every start.
    const { clientFile } = await import("./client-files.ts");
    return await clientFile(c, c.req.param("path") || "index.html") ?? c.notFound();
  });
}
