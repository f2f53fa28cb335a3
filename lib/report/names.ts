import { Callable } from "../expression/callable.ts";
import { dateModules } from "../expression/date-modules.ts";
import { adopt, release } from "../expression/host-values.ts";
import { Custom, type Value } from "../expression/value.ts";
import { isIdentity, MODEL } from "../values/identity.ts";
import type { Call } from "../call/call.ts";
import { read } from "../orm/read/read.ts";
import type { Row } from "../orm/rows/row.ts";
import type { Model } from "../registry/model.ts";
import { type Awaitable, type Dictionary, mapValues } from "../values/collections.ts";
import { todayIn } from "../values/temporal.ts";
import { formats } from "./formats.ts";
import type { RecordPool } from "./records.ts";

/** What one document is about. */
export interface Subject {
  readonly reportName: string;
  readonly model: Model | undefined;
  readonly rows: readonly Row[];
  readonly data: Dictionary;
}

const OWN_FIELDS = ["name", "login", "email", "signature"];

/** Users may not read `res.user`, but they know their own name. */
class Caller extends Custom {
  readonly kind = "the user";
  #own: Promise<Dictionary[]> | undefined;

  constructor(private readonly call: Call, private readonly pool: RecordPool) {
    super();
  }

  override async attribute(name: string): Promise<Value | undefined> {
    const { trusted, registry, env: { user } } = this.call;
    const users = registry.model("res.user");
    if (OWN_FIELDS.includes(name)) {
      this.#own ??= read(trusted, users, [user.id], OWN_FIELDS);
      return adopt((await this.#own)[0][name]);
    }
    const value = await this.pool.record(users, user.id).attribute(name);
    // Tryton's templates pass `user.language` to the formatting functions.
    return value === undefined && name === "language" ? null : value;
  }
}

/** The names that are the same in every document of one call. */
export function commonNames(call: Call, pool: RecordPool, data: Dictionary): Record<string, Value> {
  const { timeZone } = call;
  return {
    ...dateModules(timeZone),
    ...formats(timeZone),
    data: adopt(data),
    context: adopt(call.context),
    user: new Caller(call, pool),
    today: todayIn(timeZone),
  };
}

/** One document's records, and the names that modules add for them. */
export async function subjectNames(
  call: Call,
  pool: RecordPool,
  { reportName, model, rows, data }: Subject,
): Promise<Record<string, Value>> {
  const extensions = call.registry.modules.flatMap(({ reports = [] }) => reports)
    .filter((each) => each.reportName === reportName && each.model === model?.name);
  const names: Dictionary = {};
  for (const { add } of extensions) {
    Object.assign(names, await add([...rows], call.trusted.env, data));
  }
  const records = model ? rows.map(({ id }) => pool.record(model, id)) : [];
  return {
    records,
    objects: records,
    record: records[0] ?? null,
    ...mapValues(names, (value, name) => adoptAdded(call, pool, name, value)),
  };
}

/** A row comes back under the caller's rights, like any other record. */
function adoptAdded(call: Call, pool: RecordPool, name: string, added: unknown): Value {
  return adopt(added, (host) => {
    if (isIdentity(host)) {
      return host.id === null ? null : pool.record(call.registry.model(host[MODEL]), host.id);
    }
    if (typeof host !== "function") return undefined;
    const run = host as (...args: unknown[]) => Awaitable<unknown>;
    return new Callable(name, ["*values", async ([values], meter) => {
      const answer = await run(...release(values, meter) as unknown[]);
      return adoptAdded(call, pool, name, answer);
    }], undefined);
  });
}
