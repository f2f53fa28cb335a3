import type { Policy } from "../access/policy.ts";
import { Rights } from "../access/rights.ts";
import type { Catalog } from "../call/catalog.ts";
import type { Proof } from "../call/work.ts";
import type { Database } from "../db/database.ts";
import { FALSE, NOW, type Sql, sql } from "../db/sql.ts";
import { transact } from "../db/transaction.ts";
import type { User } from "../typing/env.ts";
import { entryOf } from "../values/collections.ts";
import { Refusal } from "../values/errors.ts";
import { Lru } from "../values/lru.ts";
import { sha256 } from "../values/text.ts";
import { type EngineMemory, REMEMBERED } from "./memory.ts";
import { type Attempt, checkPassword, type Verified } from "./passwords.ts";
import type { TokenAuthority } from "./supabase-auth.ts";

type CallerRow = [
  id: number,
  login: string,
  session: number | null,
  groups: number[],
  isReadOnly: boolean,
];

/** What a call proves its user with. `user` is for the server's own calls, such as tasks. */
export type Credentials =
  | { readonly kind: "session"; readonly user: number; readonly token: string }
  | {
    readonly kind: "password";
    readonly login: string;
    readonly password: string;
    readonly address?: string;
  }
  | { readonly kind: "bearer"; readonly token: string }
  | { readonly kind: "user"; readonly user: number }
  | { readonly kind: "nobody" };

/** Whoever calls a public route. Like the system, nobody has no row; unlike it, no rights. */
export const NOBODY: Credentials = { kind: "nobody" };

export interface Caller extends Proof {
  readonly rights: Rights;
  /** When a signed token ends, in milliseconds since 1970. */
  readonly expires?: number;
}

/** The user of migrations and scheduled actions, who has no row. */
export const SYSTEM_USER = 0;

export function systemRights(policy: Policy): Rights {
  return new Rights({ id: SYSTEM_USER, login: "", groups: [], isAdministrator: true }, policy);
}

/** The groups of the user `u`, with their parents. */
export const GROUPS_OF_U: Sql = sql`array(
          with recursive held(id, parent) as (
            select g.id, g.parent from littoral."res_user-res_group" l
            join littoral.res_group g on g.id = l."group" where l."user" = u.id and g.active
            union select g.id, g.parent from held join littoral.res_group g on g.id = held.parent and g.active
          ) select id from held order by id)`;

export function rightsOf(catalog: Catalog, user: Omit<User, "isAdministrator">): Rights {
  const isAdministrator = user.groups.includes(catalog.ref("res.group_admin"));
  return new Rights({ ...user, isAdministrator }, catalog.policy);
}

export const KEY_PREFIX = "lit_";

export function loginEnded(): Refusal {
  return new Refusal(401, "The login is not valid, or has ended. Log in again.");
}

/** Finds out who is calling. What it learns holds for one catalog, so for one epoch. */
export class Callers {
  /** Calls that arrive together with one password share its check. */
  readonly #checks = new Map<string, Promise<Verified>>();

  constructor(
    private readonly database: Database,
    private readonly memory: EngineMemory,
    private readonly authority?: TokenAuthority,
  ) {}

  async identify(catalog: Catalog, credentials: Credentials): Promise<Caller> {
    const spelled = JSON.stringify(credentials);
    // A password stays in memory only as a hash.
    const key = credentials.kind === "password" ? sha256(this.memory.salt + spelled) : spelled;
    const known = entryOf(this.memory.callers, catalog, () => new Lru(REMEMBERED));
    const remembered = known.get(key);
    const caller = remembered ?? await this.#look(catalog, credentials, key);
    if (!caller || Date.now() >= (caller.expires ?? Infinity)) throw loginEnded();
    if (!remembered) known.set(key, caller);
    return caller;
  }

  async #look(
    catalog: Catalog,
    credentials: Credentials,
    key: string,
  ): Promise<Caller | undefined> {
    switch (credentials.kind) {
      case "session": {
        const hash = sha256(credentials.token);
        const isSession = sql`s.token_hash = ${hash} and s.expires_at > ${NOW}`;
        return await this.#load(
          catalog,
          sql`u.id = ${credentials.user} and u.active and s.id is not null`,
          { isSession },
        );
      }
      case "password":
        return await this.#byPassword(catalog, credentials, key);
      case "bearer":
        return await (credentials.token.startsWith(KEY_PREFIX)
          ? this.#byKey(catalog, credentials.token)
          : this.#byToken(catalog, credentials.token));
      case "user":
        if (credentials.user === SYSTEM_USER) return { rights: systemRights(catalog.policy) };
        return await this.#byId(catalog, credentials.user);
      case "nobody": {
        const user = { id: 0, login: "", groups: [], isAdministrator: false };
        return { rights: new Rights(user, catalog.policy) };
      }
    }
  }

  async #byId(catalog: Catalog, user: number): Promise<Caller | undefined> {
    const caller = await this.#load(catalog, sql`u.id = ${user}`);
    return caller && { rights: caller.rights };
  }

  async #byKey(catalog: Catalog, token: string): Promise<Caller | undefined> {
    const key = sql`littoral.ir_session_key t join littoral.res_user_api_key k on k.id = t.key
      where t.token_hash = ${sha256(token)} and k.active`;
    const caller = await this.#load(
      catalog,
      sql`u.active and u.id = (select k."user" from ${key})`,
      {
        isReadOnly: sql`(select k.read_only from ${key}) is true`,
      },
    );
    return caller && { ...caller, by: "key" };
  }

  async #byToken(catalog: Catalog, token: string): Promise<Caller | undefined> {
    const claims = this.authority &&
      await (await import("./supabase-auth.ts")).verifyToken(token, this.authority);
    const caller = claims &&
      await this.#load(catalog, sql`u.active and u.supabase_id = ${claims.subject}`);
    return caller && { ...caller, by: "token", expires: claims.expires };
  }

  async #byPassword(
    catalog: Catalog,
    attempt: Attempt,
    key: string,
  ): Promise<Caller | undefined> {
    const load = ({ user, holds }: Verified): Promise<Caller | undefined> =>
      this.#load(
        catalog,
        sql`u.id = ${user} and u.active and u.login = ${attempt.login} and ${holds}`,
      );
    const earlier = this.#checks.get(key) ?? this.memory.passwords.get(key);
    const caller = earlier && await load(await earlier);
    if (caller) return caller;
    const checking = checkPassword(this.database, attempt);
    this.#checks.set(key, checking);
    this.memory.passwords.delete(key);
    const verified = await checking.finally(() => this.#checks.delete(key));
    this.memory.passwords.set(key, verified);
    return await load(verified);
  }

  async #load(
    catalog: Catalog,
    isUser: Sql,
    { isSession = FALSE, isReadOnly: onlyReads = FALSE }: { isSession?: Sql; isReadOnly?: Sql } =
      {},
  ): Promise<Caller | undefined> {
    const [found] = await transact(
      this.database,
      { mode: "read" },
      (transaction) =>
        transaction.commitWith(sql`
        select u.id, u.login, s.id, ${GROUPS_OF_U}, ${onlyReads}
        from littoral.res_user u left join littoral.ir_session s on s."user" = u.id and ${isSession}
        where ${isUser}`),
    );
    if (!found) return undefined;
    const [id, login, session, groups, isReadOnly] = found as CallerRow;
    return {
      rights: rightsOf(catalog, { id, login, groups }),
      session: session ?? undefined,
      by: session ? "session" : "password",
      isReadOnly,
    };
  }
}
