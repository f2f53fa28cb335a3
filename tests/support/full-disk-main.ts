// Commits to the embedded database of DATA_DIR, on a disk that takes no more writes.
import fs from "node:fs";
import { Database } from "../../lib/db/database.ts";
import { sql } from "../../lib/db/sql.ts";
import { transact } from "../../lib/db/transaction.ts";
import { openEmbedded } from "../../lib/host/embedded.ts";

const { target } = await openEmbedded(Deno.env.get("DATA_DIR"));
await transact(new Database(target), { mode: "write" }, async (transaction) => {
  await transaction.query(sql`insert into public.scraps values ('x')`);
  fs.writeSync = () => {
    throw Object.assign(new Error(), { code: "ENOSPC" });
  };
});
