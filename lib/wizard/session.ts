import { NOW, type Sql, sql } from "../db/sql.ts";
import type { Call } from "../call/call.ts";
import { ask } from "../orm/read/search.ts";
import type { WizardMachine } from "../registry/merge-wizards.ts";
import type { Dictionary } from "../values/collections.ts";
import { AccessError, MissingError } from "../values/errors.ts";
import { decodeWire, encodeWire } from "../wire/json.ts";

/** All that a wizard keeps between two calls. */
export interface Session {
  /** Fixed by the first step. */
  active?: { readonly model?: string; readonly ids: readonly number[] };
  /** The form that awaits an answer. */
  shown?: string;
  /** The states that its buttons lead to, if it does not offer them all. */
  offered?: readonly string[];
  forms: Record<string, Dictionary>;
}

/** Each step gives the wizard this much longer. */
const EXPIRY = sql`${NOW} + interval '24 hours'`;

/** The rows that hold a wizard's state. With `isLast`, a statement commits the call. */
export class Sessions {
  constructor(private readonly call: Call, private readonly wizard: WizardMachine) {}

  async create(isLast: boolean): Promise<number> {
    const statement = sql`
      insert into littoral.ir_session_wizard ("user", wizard, data, expires_at)
      values (${this.#user}, ${this.wizard.name}, ${encodeWire({ forms: {} })}, ${EXPIRY})
      returning id`;
    const [[id]] = await ask(this.call, statement, { isLast });
    return id as number;
  }

  /** Takes the session for the rest of the transaction, so that a step sent twice runs once. */
  async take(id: number): Promise<Session> {
    const [found] = await this.call.transaction.query(sql`
      select data from littoral.ir_session_wizard
      where ${this.#isMine(id)} and expires_at > ${NOW} for update`);
    if (found) return decodeWire(found[0] as string) as Session;
    throw new MissingError("This wizard has ended or expired, or is not yours. Start it again.");
  }

  save(id: number, session: Session): void {
    this.call.transaction.defer(sql`
      update littoral.ir_session_wizard set data = ${encodeWire(session)}, expires_at = ${EXPIRY}
      where id = ${id}`);
  }

  /** One that is gone is no error: a client must be able to close an expired wizard. */
  async delete(id: number, isLast: boolean): Promise<Session | undefined> {
    const { transaction } = this.call;
    const statement = sql`
      with gone as (delete from littoral.ir_session_wizard where ${this.#isMine(id)} returning data)
      select (select data from gone) from littoral.ir_session_wizard where id = ${id}`;
    const [found] =
      await (isLast ? transaction.commitWith(statement) : transaction.query(statement));
    if (found?.[0] === null) throw new AccessError("This wizard is not yours to end.");
    return found && decodeWire(found[0] as string) as Session;
  }

  get #user(): number {
    return this.call.rights.user.id;
  }

  #isMine(id: number): Sql {
    return sql`id = ${id} and "user" = ${this.#user} and wizard = ${this.wizard.name}`;
  }
}
