import type { DatabaseError } from "../../db/errors.ts";
import { raw, type Sql } from "../../db/sql.ts";
import type { Transaction } from "../../db/transaction.ts";
import { SetupError } from "../../values/errors.ts";

interface ChangeOptions {
  /** Whether code from before the change could no longer serve the database. */
  readonly isBreaking?: boolean;
  /** What to do if the stored values do not allow it. */
  readonly wayOut?: string;
}

/**
 * Waits for the calls under way, and holds back new ones, since each guard reads this table.
 * A lock alone would let them go on with a snapshot from before the migration; after TRUNCATE
 * such a snapshot sees no row, so its guard fails and the call starts again.
 */
const FENCE: Sql = raw(`do $$
  declare kept jsonb; begin
    lock littoral.littoral_state;
    -- As JSON, since a large value of the row itself would go with the table.
  select to_jsonb(state) into kept from littoral.littoral_state state;
    truncate littoral.littoral_state;
    insert into littoral.littoral_state
    select * from jsonb_populate_record(null::littoral.littoral_state, kept);
  end $$`);

/** Makes the changes of one migration, and keeps the list of them. */
export class Changes {
  readonly made: string[] = [];
  isBreaking = false;
  #isFenced = false;

  constructor(readonly transaction: Transaction) {}

  note(description: string, { isBreaking = false }: ChangeOptions = {}): void {
    this.made.push(description);
    this.isBreaking ||= isBreaking;
  }

  /** Keeps calls out until the migration ends. */
  async fence(): Promise<void> {
    if (this.#isFenced) return;
    this.#isFenced = true;
    await this.transaction.query(FENCE);
  }

  async alter(
    description: string,
    statements: readonly Sql[],
    options: ChangeOptions = {},
  ): Promise<void> {
    await this.fence();
    const explain = (error: DatabaseError): Error | undefined => {
      if (!/^(22|23|42|54)/.test(error.code)) return;
      const cause = [error.message, error.about.detail].filter(Boolean).join(": ").replace(
        /\.$/,
        "",
      );
      return new SetupError(`Cannot ${description}: ${cause}. ${options.wayOut ?? ""}`.trim());
    };
    await Promise.all(statements.map((statement) => this.transaction.query(statement, explain)));
    this.note(description, options);
  }
}
