import postgres from "postgres";
import { sha256 } from "../../lib/values/text.ts";

export function serverUrl(): string {
  const url = Deno.env.get("TEST_DATABASE_URL");
  if (!url) {
    throw new Error('Run the tests with "deno task test", which starts PostgreSQL for them.');
  }
  return url;
}

/** Runs SQL past the product, to set a scene or to see what was really stored. */
export async function direct(url: string, text: string, ...values) {
  const sql = postgres(url, { max: 1, onnotice() {} });
  try {
    return [...await sql.unsafe(text, values)];
  } finally {
    await sql.end();
  }
}

/** The URL of a new, empty database. It goes with the server. */
export function newDatabase(server: string = serverUrl()): Promise<string> {
  return copyOf("template1", server);
}

/** The same in Latin-1. */
export function latin1Database(): Promise<string> {
  return copyOf("template0 encoding 'LATIN1' locale_provider libc locale 'C'", serverUrl());
}

async function copyOf(template: string, server: string): Promise<string> {
  const name = `test_${crypto.randomUUID().replaceAll("-", "")}`;
  await direct(server, `create database ${name} template ${template}`);
  return server.replace(/\w+$/, name);
}

/** A new database as `fill` leaves it. For each key, `fill` runs once in a run of the tests. */
export async function filledDatabase(
  key: string,
  fill: (url: string) => Promise<void>,
): Promise<string> {
  const template = `template_${sha256(key).slice(0, 32)}`;
  const sql = postgres(serverUrl(), { max: 1 });
  try {
    // Test files run side by side. The lock ends with the connection.
    await sql`select pg_advisory_lock(hashtext(${template}))`;
    if (!(await sql`select from pg_database where datname = ${template}`).length) {
      const url = await newDatabase();
      await fill(url);
      await sql.unsafe(`alter database ${url.split("/").at(-1)} rename to ${template}`);
    }
  } finally {
    await sql.end();
  }
  return await copyOf(template, serverUrl());
}

/** The tables that have a text in any of their columns. */
export async function tablesHolding(url: string, text: string): Promise<string[]> {
  const tables = await direct(url, "select tablename from pg_tables where schemaname = 'littoral'");
  const searches = tables.map(({ tablename }) =>
    `select '${tablename}' as name from littoral."${tablename}" each where strpos(each::text, $1) > 0`
  );
  const found = await direct(url, searches.join(" union "), text);
  return found.map(({ name }) => name).sort();
}
