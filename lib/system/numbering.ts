// What sequences need of the framework.
import { sql, typedList } from "../db/sql.ts";
import { valueOf } from "../domain/table.ts";
import { callOf } from "../orm/env.ts";
import { fieldOf } from "../registry/model.ts";
import type { Env } from "../typing/env.ts";

/** Those of some texts that a record has in this field, whether or not it is active. */
export async function storedAmong(
  env: Env,
  name: string,
  field: string,
  texts: readonly string[],
): Promise<string[]> {
  const call = callOf(env).trusted;
  const source = call.open(call.registry.model(name));
  const value = valueOf(source, fieldOf(source.model, field));
  const found = await call.transaction.query(
    sql`select ${value} from ${source.from} where ${value} = any(${typedList(texts, "text")})`,
  );
  return found.map(([text]) => text as string);
}

export { dateCode } from "../values/date-codes.ts";
