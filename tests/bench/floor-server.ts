// What the floors share. They look the caller's user up, and check no token, right or value.
import { Hono } from "hono";
import postgres from "postgres";

const options = { prepare: Deno.env.get("DATABASE_POOLER") !== "1", simple: false };
const sql = postgres(Deno.env.get("DATABASE_URL"), {
  max: 4,
  max_pipeline: 1,
  fetch_types: false,
  connection: { search_path: "littoral" },
});

// Typed, since without prepared statements the driver would ask for the types first.
export const integer = (value) => sql.typed(String(value), 23);
export const text = (value) => sql.typed(value, 25);

export const stampOf = (table) =>
  `extract(epoch from coalesce(${table}.write_date, ${table}.create_date))::text`;

const GUARD = "select from res_user where id = $1 and active";

/** The rows of a statement, as lists. It and the guard are one round trip and one transaction. */
export async function guarded(user: string, statement: string, ...values) {
  const results = await sql.batch([
    sql.unsafe(GUARD, [integer(user)], options),
    sql.unsafe(statement, values, options).values(),
  ]);
  return results[1];
}

/** Each method takes the user's id, then the call's parameters. */
export function serveFloor(methods): void {
  // A floor serves one user, so it reads only its first call's login.
  let user: string;
  const app = new Hono().post("/main/rpc/", async (c) => {
    user ??= atob(c.req.header("authorization").slice("Session ".length)).split(":")[1];
    const { id, method, params } = await c.req.json();
    return c.json({ id, result: await methods[method](user, ...params) });
  });
  Deno.serve({ hostname: "127.0.0.1", port: Number(Deno.env.get("PORT")) }, app.fetch);
}
