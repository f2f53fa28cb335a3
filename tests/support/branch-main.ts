// An app as one branch has it: with one module of its own, which BRANCH_MODULE names.
import { defineModule } from "littoral";
import { runCommand } from "littoral/cli";
import { res } from "littoral/modules/res";
import { createApp } from "littoral/server";

const own = defineModule({ name: Deno.env.get("BRANCH_MODULE") ?? "own", depends: [res] });
await runCommand(createApp({ modules: [own] }), Deno.args);
