import { Callable, functions } from "../expression/callable.ts";
import { dateModules } from "../expression/date-modules.ts";
import { adopt, release } from "../expression/host-values.ts";
import { asText, Custom, type Value } from "../expression/value.ts";
import { isIdentity, MODEL } from "../values/identity.ts";
import type { Call } from "../call/call.ts";
import { read } from "../orm/read/read.ts";
import type { Row } from "../orm/rows/row.ts";
import { fieldOf, type Model } from "../registry/model.ts";
import { type Awaitable, type Dictionary, mapValues } from "../values/collections.ts";
import { todayIn } from "../values/temporal.ts";
import { formats } from "./formats.ts";
import { messageFunctions } from "./messages.ts";
import type { RecordPool } from "./records.ts";

/** What one document is about. */
export interface Subject {
  readonly reportName: string;
  readonly model: Model | undefined;
  readonly rows: readonly Row[];
  readonly data: Dictionary;
}

const OWN_FIELDS = ["name", "login", "email", "signature", "language"];

/** Users may not read `res.user`, but they know their own name and language. */
class Caller extends Custom {
  readonly kind = "the user";
  #own: Promise<Dictionary[]> | undefined;

  constructor(private readonly call: Call, private readonly pool: RecordPool) {
    super();
  }

  override async attribute(name: string): Promise<Value | undefined> {
    const { trusted, registry, env: { user } } = this.call;
    const users = registry.model("res.user");
    if (!OWN_FIELDS.includes(name)) return await this.pool.record(users, user.id).attribute(name);
    this.#own ??= read(trusted, users, [user.id], OWN_FIELDS);
    const value = (await this.#own)[0][name];
    const { related } = fieldOf(users, name);
    return related && typeof value === "number" ? this.pool.record(related, value) : adopt(value);
  }
}

/** The names that are the same in every document of one call. */
export function commonNames(call: Call, pool: RecordPool, data: Dictionary): Record<string, Value> {
  const [{ timeZone }, { speaker }] = [call, pool];
  return {
    ...dateModules(timeZone),
    ...formats(timeZone, (lang) => speaker.languageOf(lang)),
    ...messageFunctions(call, speaker),
    set_lang: speaker.setLang,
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
  const names: Dictionary = {};
  for (const { add } of call.registry.reportExtensions(reportName, model)) {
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

/** With Genshi's two functions for names that a report may lack. */
export function withNameTests(names: Record<string, Value>): Record<string, Value> {
  return {
    ...functions({
      defined: ["name", ([name]) => Object.hasOwn(names, asText(name))],
      value_of: [
        "name default?",
        ([name, otherwise = null]) =>
          Object.hasOwn(names, asText(name)) ? names[asText(name)] : otherwise,
      ],
    }),
    ...names,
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
      const args = release(values, meter) as unknown[];
      const answer = await pool.speaker.within(() => run(...args));
      return adoptAdded(call, pool, name, answer);
    }], undefined);
  });
}
