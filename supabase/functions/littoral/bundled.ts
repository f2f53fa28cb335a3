// What `deno task bundle` starts from.
import "../../../packaging/node-globals.ts";
import "./index.ts";
