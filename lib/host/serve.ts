import process from "node:process";
import { SetupError } from "../values/errors.ts";
import type { Application } from "./application.ts";
import { catchStrayRejections } from "./stray-rejections.ts";

/** What a server knows of a request's connection, as `Deno.serve` tells it. */
export interface Peer {
  readonly remoteAddr?: { readonly transport?: string; readonly hostname?: string };
}

/** An application with its routes. */
export interface Served extends Application {
  fetch(request: Request, peer?: Peer): Response | Promise<Response>;
}

export interface ServeOptions {
  /** Where to listen if `HOST` is not set. Every interface, unless given. */
  readonly host?: string;
  /** Whether this process drains the queue on a timer. */
  readonly drains?: boolean;
  /** Stops the server, as a signal does. */
  readonly until?: Promise<void>;
  readonly onListen?: (address: string) => void;
}

export interface Listener {
  readonly port: number;
  /** Takes no more requests, and waits for those under way. */
  close(): Promise<void>;
}

/** One Ctrl+C comes twice under `deno task`: from the terminal, and passed on. */
const ECHO_MILLISECONDS = 250;

/** Resolves on the first SIGINT or SIGTERM. A second one ends the process at once. */
export function interrupted(): Promise<void> {
  const signals = process.platform === "win32" ? ["SIGINT"] : ["SIGINT", "SIGTERM"];
  let firstAt: number | undefined;
  return new Promise((resolve) => {
    const stop = (): void => {
      firstAt ??= performance.now();
      if (performance.now() - firstAt > ECHO_MILLISECONDS) process.exit(130);
      resolve();
    };
    for (const signal of signals) process.on(signal, stop);
  });
}

/** Ends the process on a wrong setting, which would otherwise fail every call. */
function checkSettings(app: Application): void {
  try {
    void app.target;
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    console.error(error.message);
    process.exit(1);
  }
}

function listenOnDeno(app: Served, hostname: string, port: number): Listener {
  const server = Deno.serve(
    { hostname, port, onListen() {} },
    (request, peer) => app.fetch(request, peer),
  );
  return { port: server.addr.port, close: () => server.shutdown() };
}

/** Serves on Deno or Node until a signal comes, then lets calls and tasks finish and closes the app. */
export async function serve(
  app: Served,
  { host = "0.0.0.0", drains, until, onListen }: ServeOptions = {},
): Promise<void> {
  const stopping = Promise.race([interrupted(), ...until ? [until] : []]);
  checkSettings(app);
  catchStrayRejections(app.log);
  const hostname = app.settings.host ?? host;
  const listen = typeof Deno === "undefined"
    ? (await import("./node-server.ts")).listenOnNode
    : listenOnDeno;
  const listener = await listen(app, hostname, app.settings.port);
  const address = `http://${hostname.includes(":") ? `[${hostname}]` : hostname}:${listener.port}`;
  if (onListen) onListen(address);
  else app.log({ listening: address });
  const draining = drains && (await import("./scheduler.ts")).keepDraining(app, stopping);
  await stopping;
  await Promise.all([app.stopDraining(), listener.close(), draining]);
  await app.close();
}
