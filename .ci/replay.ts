// Runs a script of checks and its files against the product, on a new database.
// With --every-host, once for each way to host it. With --mail, beside a mail server.
import { PASSWORD } from "../tests/support/client.ts";
import { newDatabase } from "../tests/support/database.ts";
import {
  migrated,
  nodeEntry,
  pooler,
  securePostgres,
  supabaseFunction,
} from "../tests/support/hosts.ts";
import { MailServer } from "../tests/support/mail-server.ts";
import { Postgres } from "../tests/support/postgres.ts";
import { Server } from "../tests/support/process.ts";
import { cloudflareWorker } from "../tests/support/workerd.ts";

const [script, ...files] = Deno.args.filter((argument) => !argument.startsWith("--"));

async function replay(title: string, server: Server) {
  console.log(title);
  await using _ = server;
  // Through a link, the script would take itself for an import and run nothing.
  const args = [Deno.realPathSync(script), `${server.visitor.base}/main/rpc/`, PASSWORD, ...files];
  const { success, stdout } = await new Deno.Command("node", { args, stderr: "inherit" }).output();
  const printed = new TextDecoder().decode(stdout);
  console.log(printed.trimEnd());
  if (!success || !/^[1-9]\d* passed, 0 failed$/m.test(printed)) {
    throw new Error(`The replay failed: ${title}`);
  }
}

const postgres = await Postgres.start();
const folder = await Deno.makeTempDir();
const fresh = async () => ({ DATABASE_URL: await newDatabase(postgres.url) });

async function onOtherHosts() {
  await replay(
    "start, on the embedded database",
    await Server.start(["start"], { DATA_DIR: folder, DEMO: "0" }),
  );
  await replay("the Node entry", await nodeEntry(["start"], await fresh()));

  await using bouncer = await pooler(postgres);
  const pooled = await migrated({
    SUPABASE_DB_URL: bouncer.through(await newDatabase(postgres.url)),
    DATABASE_POOLER: "1",
  });
  await replay("the Supabase function, through PgBouncer", await supabaseFunction(pooled));

  await using secure = await securePostgres();
  await replay(
    "the Supabase function, over TLS",
    await supabaseFunction(await migrated(secure.variables)),
  );

  await replay(
    "the Cloudflare Worker, on workerd",
    await cloudflareWorker(await migrated(await fresh())),
  );
}

try {
  await using mail = Deno.args.includes("--mail") ? await MailServer.start() : undefined;
  await replay(
    "start, on PostgreSQL",
    await Server.start(["start"], { ...await fresh(), ...mail?.variables }),
  );
  if (Deno.args.includes("--every-host")) await onOtherHosts();
} finally {
  await postgres.remove();
  await Deno.remove(folder, { recursive: true });
}
