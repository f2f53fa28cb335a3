import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { PASSWORD } from "../support/client.ts";
import { ROOT, Server } from "../support/process.ts";
import { migratedDatabase } from "../support/site.ts";

const hasPython = spawnSync("python3", ["-c", "import xmlrpc.client"]).status === 0;

Deno.test({
  name: `Python's xmlrpc.client makes proteus's calls${hasPython ? "" : " (needs python3)"}`,
  ignore: !hasPython,
  async fn() {
    await using server = await Server.start(["start"], { DATABASE_URL: await migratedDatabase() });
    for (const script of ["xml-rpc.py", "base-modules.py"]) {
      const { success, stderr } = await new Deno.Command("python3", {
        args: ["-B", `tests/processes/${script}`],
        cwd: ROOT,
        env: { SERVER_URL: server.visitor.base, ADMIN_PASSWORD: PASSWORD },
      }).output();
      assert(success, new TextDecoder().decode(stderr));
    }
  },
});
