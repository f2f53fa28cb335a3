import { failingLast, Unfinished } from "../call/awaiting.ts";
import { Call } from "../call/call.ts";
import { undoIfFailed } from "../call/savepoint.ts";
import { Work } from "../call/work.ts";
import { sql } from "../db/sql.ts";
import type { Engine } from "../engine/engine.ts";
import type { Registry } from "../registry/registry.ts";
import { withModulePreferences } from "../rest/preferences.ts";
import type { Env } from "../typing/env.ts";
import { messageOf, Slip, UserError } from "../values/errors.ts";

const UNDO = new Error("Undone.");

/** Something that takes a callback, such as a transaction, held open until it is told how to end. */
interface Held {
  keep(): Promise<void>;
  undo(): Promise<void>;
}

/** Resolves once `around` has called `inside`, which then waits for the end. */
async function hold(around: (inside: () => Promise<void>) => Promise<void>): Promise<Held> {
  const [entered, told] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
  const ended = around(() => (entered.resolve(), told.promise));
  await Promise.race([entered.promise, ended]);
  return {
    keep: () => (told.resolve(), ended),
    undo: () => (told.reject(UNDO), ended.catch(() => {})),
  };
}

/**
 * The transactions of a console. Each line runs in a savepoint. A transaction outlasts its line
 * only if it has changed something, and rows outlast their transaction.
 */
export class Sitting {
  /** Whether earlier lines have made changes that are not committed. */
  hasChanges = false;
  #call: Call | undefined;
  #transaction: Held | undefined;
  #savepoint: Held | undefined;
  #isInLine = false;
  #ending: Promise<void> = Promise.resolve();

  /** `onLoss` hears that a failure has taken the changes of earlier lines with it. */
  constructor(
    private readonly engine: Engine,
    private readonly user: number,
    private readonly isChecked: boolean,
    private readonly onLoss: () => void,
  ) {}

  get env(): Env {
    return this.#call!.env;
  }

  get registry(): Registry {
    return this.#call!.registry;
  }

  /** Runs a line. If it fails, what it has done since its start or its last commit is undone. */
  async run<T>(line: () => Promise<T>): Promise<T> {
    try {
      await this.#open();
      const result = await failingLast(async () => {
        this.#isInLine = true;
        const result = await line().finally(() => this.#isInLine = false);
        await this.#ending;
        await this.#keepLine();
        return result;
      });
      const [[hasWritten]] = await this.#call!.transaction.query(
        sql`select pg_current_xact_id_if_assigned() is not null`,
      );
      this.hasChanges = hasWritten === true;
      return result;
    } catch (error) {
      await this.#ending.catch(() => {});
      await this.#undoLine();
      throw error;
    } finally {
      this.#ending = Promise.resolve();
      if (!this.hasChanges) await this.close();
    }
  }

  /** For a line to call. It goes on in a new transaction. */
  commit(): Promise<void> {
    return this.#end("commit", async () => {
      await this.#keepLine();
      const transaction = this.#transaction!;
      [this.#transaction, this.hasChanges] = [undefined, false];
      await transaction.keep();
    });
  }

  /** For a line to call. It goes on in a new transaction. */
  rollback(): Promise<void> {
    return this.#end("rollback", () => this.close());
  }

  /** Drops whatever is not committed. */
  async close(): Promise<void> {
    await this.#savepoint?.undo();
    await this.#transaction?.undo();
    [this.#savepoint, this.#transaction, this.hasChanges] = [undefined, undefined, false];
  }

  #end(name: string, how: () => Promise<void>): Promise<void> {
    if (!this.#isInLine) throw new Slip(`${name}() came after its line. Is an await missing?`);
    return this.#ending = this.#ending.then(how).then(() =>
      this.#open().catch((error) => {
        throw new UserError(`The ${name} is done, but the line could not go on.`, messageOf(error));
      })
    );
  }

  async #open(): Promise<void> {
    this.#transaction ??= await hold((inside) => this.#transact(inside));
    const { work } = this.#call!;
    work.forget(Unfinished);
    work.of(Unfinished).expect();
    this.#savepoint = await hold((inside) => undoIfFailed(work, inside));
  }

  #transact(inside: () => Promise<void>): Promise<void> {
    let hasBegun = false;
    return this.engine.run({ kind: "user", user: this.user }, () => ({
      mode: "write",
      idleSeconds: 0,
      run: async (bare) => {
        // The engine starts a job again after a conflict, but lines cannot be typed again.
        if (hasBegun) {
          throw new UserError("Nothing was committed, because of a conflict or a lost connection.");
        }
        // For each transaction, since a line may have given the user a company.
        const { context } = await withModulePreferences(bare);
        await bare.transaction.confirm();
        hasBegun = true;
        const work = this.#call?.work ?? new Work(bare.work.given);
        work.continueAs(bare.work);
        this.#call = new Call(work, context, this.isChecked);
        await work.records.undoing(inside);
      },
    }));
  }

  async #keepLine(): Promise<void> {
    await this.#call!.work.of(Unfinished).finish();
    await this.#savepoint!.keep();
    this.#savepoint = undefined;
  }

  async #undoLine(): Promise<void> {
    await this.#savepoint?.undo();
    this.#savepoint = undefined;
    if (!this.hasChanges) return;
    await this.#call!.transaction.query(sql`select`).catch(() => {
      this.hasChanges = false;
      this.onLoss();
    });
  }
}
