// Writes to the embedded database of DATA_DIR, and then keeps its transaction open.
import { Database } from "../../lib/db/database.ts";
import { sql } from "../../lib/db/sql.ts";
import { transact } from "../../lib/db/transaction.ts";
import { reachEmbedded } from "../../lib/host/embedded-reach.ts";

const { target } = await reachEmbedded(Deno.env.get("DATA_DIR"));
await transact(new Database(target), { mode: "write" }, async (transaction) => {
  await transaction.query(sql`insert into public.notes values ('never committed')`);
  console.log("written");
  await new Promise(() => {});
});
