// PGlite has one session. Its clients get it in turn, each for a whole transaction.
import { Buffer } from "node:buffer";
import process from "node:process";
import { Duplex } from "node:stream";
import type { PGlite } from "@electric-sql/pglite";
import { SQLSTATE } from "../db/errors.ts";
import { type Disk, reasonOf } from "./embedded-disk.ts";
import {
  type ClientRequest,
  IDLE,
  query,
  refusal,
  RequestReader,
  STARTUP,
  startupSettings,
  SYNC,
} from "./embedded-protocol.ts";

const CHECKPOINT = query("checkpoint");
const FORGET = query("discard all");
// Sync would commit statements that had no BEGIN, but after an error nothing else is heard.
const ABORT = Buffer.concat([query("rollback"), SYNC, query("rollback")]);
const BUSY = refusal(SQLSTATE.lockTimeout, "Another process is keeping the embedded database busy");

function crash(error: unknown): never {
  console.error(`The embedded database has stopped: ${reasonOf(error)}. Start again.`);
  process.exit(1);
}

export class SharedSession {
  /** What PostgreSQL says to a new client. It is kept, so that to connect takes no turn. */
  readonly greeting: Buffer;
  #holder: object | undefined;
  #lastHolder: object | undefined;
  readonly #waiting = new Map<object, (hasTurn: boolean) => void>();

  constructor(private readonly postgres: PGlite, private readonly disk?: Disk) {
    this.greeting = this.#exchange(STARTUP);
  }

  /** A connection for the driver. */
  connect(): Duplex {
    return new SessionClient(this);
  }

  /** Waits for the session, for ever if `milliseconds` is 0. Says whether the client has it. */
  turnFor(client: object, milliseconds: number): boolean | Promise<boolean> {
    if ((this.#holder ??= client) === client) return true;
    return new Promise((resolve) => {
      const end = (hasTurn: boolean): void => {
        clearTimeout(timer);
        this.#waiting.delete(client);
        resolve(hasTurn);
      };
      const timer = milliseconds ? setTimeout(end, milliseconds, false) : undefined;
      this.#waiting.set(client, end);
    });
  }

  /** Runs a request of the client whose turn it is. The turn ends with its transaction. */
  run(client: object, { kind, bytes }: ClientRequest): Buffer {
    if ((this.#lastHolder ?? client) !== client) this.#exchange(FORGET);
    this.#lastHolder = client;
    const answer = this.#exchange(bytes);
    if (kind === "sync" && answer.subarray(-IDLE.length).equals(IDLE)) this.#passOn();
    return answer;
  }

  /** Rolls back what a client has left, as a server does when the connection ends. */
  leave(client: object): void {
    this.#waiting.get(client)?.(false);
    if (this.#holder !== client) return;
    if (this.postgres.ready) this.#exchange(ABORT);
    this.#passOn();
  }

  #passOn(): void {
    if (this.postgres.ready && this.disk?.takeCheckpointTurn()) this.#exchange(CHECKPOINT);
    [this.#holder] = this.#waiting.keys();
    if (this.#holder) this.#waiting.get(this.#holder)!(true);
  }

  #exchange(bytes: Buffer): Buffer {
    if (!this.postgres.ready) throw new Error("The embedded database is closed.");
    // The answer is whole before this returns. PGlite's other ways keep every answer for ever.
    const pieces: Uint8Array[] = [];
    const onRawData = (piece: Uint8Array): void => void pieces.push(piece.slice());
    this.postgres.execProtocolRawStream(bytes, { syncToFs: false, onRawData }).catch(crash);
    return Buffer.concat(pieces);
  }
}

class SessionClient extends Duplex {
  readonly #reader = new RequestReader();
  #answered: Promise<unknown> = Promise.resolve();
  /** How long it waits for a turn: the `lock_timeout` with which it has connected. */
  #patience = 0;
  #wasRefused = false;

  constructor(private readonly session: SharedSession) {
    super();
  }

  override _read(): void {}

  // It never holds a writer back, since a paused socket would not tell that its client has died.
  override _write(chunk: Buffer, _encoding: string, done: (error?: Error) => void): void {
    try {
      for (const request of this.#reader.read(chunk)) {
        this.#answered = this.#answered.then(() => this.#answer(request))
          .catch((error) => this.destroy(error));
      }
    } catch (error) {
      return done(error as Error);
    }
    done();
  }

  override _final(done: () => void): void {
    this.destroy();
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.session.leave(this);
    done(error);
  }

  async #answer(request: ClientRequest): Promise<void> {
    if (this.destroyed) return;
    if (request.kind === "terminate") return void this.destroy();
    if (request.kind === "startup") return this.#greet(request.bytes);
    const hasTurn = await this.session.turnFor(this, this.#patienceFor(request));
    if (this.destroyed) return;
    this.#wasRefused = !hasTurn;
    this.push(hasTurn ? this.session.run(this, request) : BUSY);
  }

  #patienceFor({ kind, bytes }: ClientRequest): number {
    if (kind === "flush") return 0;
    // The rollback that follows a refusal has nothing to undo, and is not worth a second wait.
    return this.#wasRefused && bytes.includes("\0rollback\0") ? 1 : this.#patience;
  }

  #greet(bytes: Buffer): void {
    const settings = startupSettings(bytes);
    if (!settings) return void this.destroy();
    this.#patience = Number(settings.get("lock_timeout") ?? 0);
    this.push(this.session.greeting);
  }
}
