import type { Duplex } from "node:stream";
import postgres from "postgres";
import { messageOf } from "../values/errors.ts";
import { Connection } from "./connection.ts";
import { ConnectionError } from "./errors.ts";

/** How to reach a database. */
export interface DatabaseTarget {
  readonly url: string;
  /** Off behind a transaction pooler, where a connection's statements belong to nobody. */
  readonly prepare: boolean;
  readonly poolSize: number;
  /** Whether it is PGlite, whose one session all clients share, and which ends with that. */
  readonly isEmbedded?: boolean;
  /** The certificate authority that the server must prove, in PEM. */
  readonly ca?: string;
  /** Replaces the driver's own connection and TLS. */
  readonly socket?: (host: string, port: number) => Duplex | Promise<Duplex>;
}

const WAIT_SECONDS = 10;
const SILENCE_GRACE_SECONDS = 2;
const SPARE_MILLISECONDS = 10;

// Values cross as PostgreSQL's own text, so that no date or decimal passes through a JS type.
const unchanged = (text: string): string => text;
const TEXT_TYPES = {
  moment: { to: 1114, from: [1082, 1114, 1184], serialize: unchanged, parse: unchanged },
  json: { to: 3802, from: [114, 3802], serialize: unchanged, parse: JSON.parse },
};

/** A pool of connections, which are opened on first use and replaced when they die. */
export class Database {
  readonly isEmbedded: boolean;
  /** Once set, it fails every transaction at its next statement. */
  refusal: Error | undefined;
  readonly #pool: postgres.Sql;
  readonly #prepare: boolean;
  /** Connections that a transaction has just left, and that the driver still counts as taken. */
  readonly #spare: Connection[] = [];
  #sweep: ReturnType<typeof setTimeout> | undefined;
  #inUse = 0;
  #waiting = 0;

  /** A connection that is silent for longer than `statementSeconds` allows is dropped. */
  constructor(target: DatabaseTarget, statementSeconds: number = 0) {
    const { socket, ca } = target;
    this.isEmbedded = target.isEmbedded ?? false;
    this.#prepare = target.prepare;
    this.#pool = postgres(target.url, {
      max: target.poolSize,
      prepare: target.prepare,
      types: TEXT_TYPES,
      fetch_types: false,
      scheduler: false,
      onnotice: () => {},
      connection: {
        application_name: "littoral",
        // How long a transaction waits for the one session.
        ...this.isEmbedded && { lock_timeout: statementSeconds * 500 },
      },
      connect_timeout: WAIT_SECONDS,
      queue_timeout: statementSeconds && WAIT_SECONDS,
      // A frozen isolate's sockets die unnoticed, so none is kept for long.
      idle_timeout: 20,
      query_timeout: statementSeconds && statementSeconds + SILENCE_GRACE_SECONDS,
      cancel_timeout: SILENCE_GRACE_SECONDS,
      backoff: (attempt: number) => Math.min(0.05 * 2 ** attempt, 1),
      ...ca && !socket && { ssl: { ca } },
      ...socket &&
        { ssl: false, socket: (_: unknown, host: string, port: number) => socket(host, port) },
    });
  }

  async connect(): Promise<Connection> {
    this.#inUse++;
    return this.#spare.pop() ?? await this.#reserve();
  }

  close(): Promise<void> {
    this.#returnSpare();
    return this.#pool.end({ timeout: WAIT_SECONDS });
  }

  async #reserve(): Promise<Connection> {
    this.#waiting++;
    try {
      return new Connection(await this.#pool.reserve(), this.#prepare, this.#takeBack);
    } catch (error) {
      this.#inUse--;
      throw new ConnectionError(messageOf(error), false);
    } finally {
      this.#waiting--;
    }
  }

  // A busy server soon wants it again, and then its ROLLBACK travels with the next BEGIN.
  // An idle one keeps none, since its host may freeze it.
  readonly #takeBack = (connection: Connection): void => {
    this.#spare.push(connection);
    if (--this.#inUse === 0 || this.#waiting || connection.isBroken) this.#returnSpare();
    else this.#sweep ??= setTimeout(() => this.#returnSpare(), SPARE_MILLISECONDS);
  };

  #returnSpare(): void {
    clearTimeout(this.#sweep);
    this.#sweep = undefined;
    for (const connection of this.#spare.splice(0)) connection.giveToPool();
  }
}
