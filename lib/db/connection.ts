import postgres from "postgres";
import { messageOf } from "../values/errors.ts";
import { ConnectionError, DatabaseError } from "./errors.ts";
import { hasParcel, sendPieces } from "./pieces.ts";
import { SQL_TYPES, type Statement } from "./sql.ts";

/** The rows of one statement, each a list of its columns' values. */
export interface Rows extends Array<unknown[]> {
  readonly columns: readonly { readonly name: string; readonly type: number }[];
}

const ROLLBACK: Statement = { text: "rollback", parameters: [] };

/** One connection of the pool, which one transaction at a time holds. */
export class Connection {
  isBroken = false;
  #owesRollback = false;

  constructor(
    private readonly reserved: postgres.ReservedSql,
    private readonly prepare: boolean,
    private readonly onRelease: (connection: Connection) => void,
  ) {}

  /** Sends the statements in one round trip, unless they carry a large file. A failure stops the rest. */
  batch(statements: readonly Statement[]): Promise<Rows[]> {
    return statements.some(hasParcel) ? this.#oneByOne(statements) : this.#send(statements);
  }

  async #oneByOne(statements: readonly Statement[]): Promise<Rows[]> {
    const results = [];
    for (const [at, statement] of statements.entries()) {
      const send = (each: Statement): Promise<Rows[]> => this.#send([each], at);
      results.push(...await send(await sendPieces(statement, send)));
    }
    return results;
  }

  /** With one Sync. `first` is where the statements stand in their batch. */
  async #send(statements: readonly Statement[], first: number = 0): Promise<Rows[]> {
    const owed = this.#owesRollback ? [ROLLBACK] : [];
    this.#owesRollback = false;
    try {
      const queries = [...owed, ...statements].map((statement) => this.#query(statement));
      const results: unknown[] = await this.reserved.batch(queries);
      return (results as Rows[]).slice(owed.length).map(takenOut);
    } catch (cause) {
      const error = translated(cause, owed.length - first);
      this.isBroken ||= error instanceof ConnectionError;
      throw error;
    }
  }

  /** Ends the holder's use. A transaction that `isOpen` is rolled back before anything else runs. */
  release(isOpen: boolean = false): void {
    this.#owesRollback ||= isOpen;
    this.onRelease(this);
  }

  async giveToPool(): Promise<void> {
    if (this.#owesRollback) await this.batch([]).catch(() => {});
    this.reserved.release();
  }

  #query(statement: Statement): postgres.PendingQuery<postgres.Row[]> {
    const { reserved, prepare } = this;
    const values = statement.parameters.map(({ type, value }) =>
      reserved.typed(value, SQL_TYPES[type][Array.isArray(value) ? 1 : 0])
    );
    const options = { prepare, simple: false };
    return reserved.unsafe(statement.text, values as never[], options).values() as never;
  }
}

/** The driver's batch stays in memory until a full collection, so it must not keep the rows. */
function takenOut(result: Rows): Rows {
  return Object.assign(result.splice(0), { columns: result.columns });
}

function translated(error: unknown, firstIndex: number): ConnectionError | DatabaseError {
  // Class 08 is how a pooler says that it lost the server.
  if (
    !(error instanceof postgres.PostgresError) || error.severity !== "ERROR" ||
    /^08(?!P01)/.test(error.code)
  ) return new ConnectionError(messageOf(error), true);
  const { table_name: table, column_name: column, constraint_name: constraint, detail } = error;
  const index = "index" in error ? Number(error.index) - firstIndex : 0;
  return new DatabaseError(error.message, error.code, index, { table, column, constraint, detail });
}
