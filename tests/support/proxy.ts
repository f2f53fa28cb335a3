import { Buffer } from "node:buffer";
import net from "node:net";

const [STARTUP, PARSE, BIND, SYNC, QUERY, READY] = ["", "P", "B", "S", "Q", "Z"];

/** Calls `onMessage` with each whole message in a stream of PostgreSQL's protocol. */
function framer(onMessage: (type: string, body: Buffer) => void, hasStartup: boolean) {
  let pending = Buffer.alloc(0);
  return (chunk: Buffer): void => {
    pending = Buffer.concat([pending, chunk]);
    while (pending.length >= 5) {
      const length = hasStartup ? pending.readInt32BE(0) : pending.readInt32BE(1) + 1;
      if (pending.length < length) return;
      onMessage(
        hasStartup ? STARTUP : String.fromCharCode(pending[0]),
        pending.subarray(5, length),
      );
      hasStartup = false;
      pending = pending.subarray(length);
    }
  };
}

/** Calls `onBatch` whenever a client has sent all that the database answers in one go. */
function batcher(onBatch: (isLoneRollback: boolean) => void) {
  // A prepared statement's text travels once, and from then on only its name.
  const prepared = new Map<string, string>();
  const statements: string[] = [];
  return framer((type, body) => {
    const [first, second] = body.toString("latin1").split("\0", 2);
    if (type === PARSE) prepared.set(first, second);
    if (type === BIND) statements.push(prepared.get(second));
    if (type === QUERY) statements.push(first);
    if ([STARTUP, SYNC, QUERY].includes(type)) onBatch(statements.splice(0).join() === "rollback");
  }, true);
}

/** Stands between the product and PostgreSQL, to count, delay and break what passes. */
export class Proxy {
  url = "";
  /** How often the database has answered and waited for more. */
  roundTrips = 0;
  mostInFlight = 0;
  delay = 0;
  /** Sees what the product sends. `after` lets it reach the database, but not the answer back. */
  intercept: (text: string) => void | "hold" | "cut" | "cut after" | "hang" = () => {};
  /** During a count, the connection of each batch so far. */
  #counted: net.Socket[] | undefined;
  readonly #sockets = new Set<net.Socket>();
  readonly #held: (() => void)[] = [];
  readonly #server = net.createServer({ noDelay: true }, (client) => this.#relay(client));

  constructor(private readonly target: URL) {}

  static async open(url: string): Promise<Proxy> {
    const proxy = new Proxy(new URL(url));
    await new Promise((listening) => proxy.#server.listen(0, "127.0.0.1", listening));
    proxy.url = url.replace(/:\d+\//, `:${proxy.#server.address().port}/`);
    return proxy;
  }

  /**
   * The round trips that `work` waits for. A call's closing ROLLBACK is not among them: it is held
   * back, so waiting for it would hang. That of an earlier call may still come, and is let through.
   */
  async count(work: () => Promise<unknown>): Promise<number> {
    const counted = this.#counted = [];
    try {
      await work();
      return counted.length;
    } finally {
      this.#counted = undefined;
      this.release();
    }
  }

  release(): void {
    for (const send of this.#held.splice(0)) send();
  }

  cutAll(): void {
    for (const socket of this.#sockets) socket.destroy();
  }

  #relay(client: net.Socket): void {
    const server = net.connect({
      port: Number(this.target.port),
      host: this.target.hostname,
      noDelay: true,
    });
    let inFlight = 0;
    let fate;
    let isHeld = false;
    const sent = batcher((isLoneRollback) => {
      this.mostInFlight = Math.max(this.mostInFlight, ++inFlight);
      if (isLoneRollback) isHeld = this.#counted?.includes(client);
      else this.#counted?.push(client);
    });
    const answered = framer((type) => {
      if (type === READY) this.roundTrips++, inFlight--;
    }, false);
    client.on("data", (chunk) => {
      const action = fate ?? this.intercept(chunk.toString("latin1"));
      if (action === "cut") return void client.destroy();
      if (action === "hang" || action === "cut after") fate = action;
      if (action === "hang") return;
      isHeld = action === "hold";
      sent(chunk);
      if (isHeld) this.#held.push(() => server.write(chunk));
      else if (this.delay) setTimeout(() => server.write(chunk), this.delay);
      else server.write(chunk);
    });
    server.on("data", (chunk) => {
      if (fate === "cut after") return void client.destroy();
      answered(chunk);
      client.write(chunk);
    });
    for (const [socket, other] of [[client, server], [server, client]]) {
      this.#sockets.add(socket);
      socket.on("error", () => {}).on("close", () => {
        this.#sockets.delete(socket);
        other.destroy();
      });
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.cutAll();
    await new Promise((closed) => this.#server.close(closed));
  }
}
