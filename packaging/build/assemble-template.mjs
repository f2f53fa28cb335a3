// The app that `littoral init` writes: packaging/template, and what it shares with our own app.
import { appendFileSync, cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const FUNCTION = "functions/littoral";
const SHARED_FILES = [
  "main.ts",
  "supabase/config.toml",
  "supabase/migrations",
  `supabase/${FUNCTION}/index.ts`,
];
const SHARED_TASKS = ["start", "serve", "migrate", "deploy", "cli", "worker"];

/** Writes the whole template to `target`. `config` is our deno.json. */
export function assembleTemplate(root, target, config) {
  cpSync(join(root, "packaging/template"), target, { recursive: true });
  for (const path of SHARED_FILES) {
    cpSync(join(root, path), join(target, path), { recursive: true });
  }
  // Supabase's bundler cannot fetch a package from a tarball or from git.
  appendFileSync(
    join(target, "supabase/config.toml"),
    `# Built by \`deno task bundle\`.\nentrypoint = "./${FUNCTION}/bundle.js"\n`,
  );
  writeFileSync(join(target, "deno.json"), `${JSON.stringify(appConfig(config), null, 2)}\n`);
}

function appConfig({ tasks, fmt, unstable, deploy }) {
  const bundle = `supabase/${FUNCTION}/bundle.js`;
  return {
    tasks: {
      dev: "deno run -A node_modules/littoral/dist/packaging/dev.js main.ts",
      ...Object.fromEntries(SHARED_TASKS.map((name) => [name, tasks[name]])),
      test: "deno test -A",
      bundle: `deno bundle --minify --keep-names --output ${bundle} supabase/${FUNCTION}/index.ts`,
    },
    // npm installs the packages, and keeps the lock file.
    nodeModulesDir: "manual",
    lock: false,
    fmt,
    exclude: [".data", bundle],
    unstable,
    deploy: { install: "npm install", ...deploy },
  };
}
