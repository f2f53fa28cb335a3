// What `deno task dev` runs. Its argument is the app's entry.
import process from "node:process";
import { develop } from "../lib/host/dev.ts";
import { SetupError } from "../lib/values/errors.ts";

try {
  await develop(process.argv[2] ?? "main.ts");
} catch (error) {
  console.error(error instanceof SetupError ? error.message : error);
  process.exit(1);
}
process.exit(0);
