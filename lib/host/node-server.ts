import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { serve } from "@hono/node-server";
import type { Listener, Served } from "./serve.ts";

export async function listenOnNode(app: Served, hostname: string, port: number): Promise<Listener> {
  const server = serve({
    hostname,
    port,
    fetch: (request, { incoming }) =>
      app.fetch(request, { remoteAddr: { hostname: incoming.socket.remoteAddress } }),
  });
  await once(server, "listening");
  return {
    port: (server.address() as AddressInfo).port,
    close: () => new Promise((closed) => server.close(() => closed())),
  };
}
