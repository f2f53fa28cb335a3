import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join, normalize } from "node:path";
import { BUNDLE_OPTIONS, FUNCTION_FOLDER } from "../../lib/deploy/bundle.ts";
import { Plan } from "../../lib/deploy/plan.ts";
import { ROOT } from "../support/process.ts";
import { same } from "../support/same.ts";

const [ONE, OTHER] = ["a".repeat(20), "b".repeat(20)];
const DIRECT = `postgresql://postgres:hush@db.${ONE}.supabase.co:5432/postgres`;
const SESSION = `postgres://postgres.${ONE}:hush@aws-0-eu-west-3.pooler.supabase.com:5432/postgres`;
const TRANSACTION = SESSION.replace("5432", "6543");

const read = (path) => readFileSync(join(ROOT, path), "utf8");

function plan(variables, options = {}) {
  return new Plan((name) => variables[name], { isDryRun: true, isScheduled: true, ...options });
}

function planOfFile(text, variables = {}) {
  const settingsFile = Deno.makeTempFileSync();
  writeFileSync(settingsFile, text);
  try {
    return plan(variables, { settingsFile });
  } finally {
    Deno.removeSync(settingsFile);
  }
}

Deno.test("a connection string names the project, and the pooler if it can", () => {
  for (
    const [variables, pooler] of [
      [{ DATABASE_URL: SESSION }, TRANSACTION],
      [{ DATABASE_URL: TRANSACTION }, TRANSACTION],
      [{ DATABASE_URL: DIRECT }, undefined],
      [{ DATABASE_URL: DIRECT, DATABASE_POOLER_URL: TRANSACTION }, TRANSACTION],
    ]
  ) {
    const made = plan(variables);
    same(made.address, `https://${ONE}.supabase.co/functions/v1/littoral`);
    same([made.lacks, made.secrets([]).DATABASE_URL], [[], pooler]);
    same(made.warnings.some((warning) => warning.includes("DATABASE_POOLER_URL")), !pooler);
  }
});

Deno.test("the function gets its settings and the file's, and nothing else of this machine", () => {
  const given = { CORS_ORIGINS: "*", AUTH_AUDIENCE: "staff", TIMEZONE: "UTC", SHOP_KEY: "1" };
  const local = { HOME: "/root", PORT: "1", DEBUG: "1", SUPABASE_JWKS: "[]", DATA_DIR: "." };
  const ca = "-----BEGIN CERTIFICATE-----\nAb+/cd==\n-----END CERTIFICATE-----";
  const file = `# Ours\nTIMEZONE=Asia/Tokyo\nDATABASE_CA="${ca}"\nMINE='a # $b'\n` +
    "ADMIN_PASSWORD=hush\nSUPABASE_ACCESS_TOKEN=hush\n";
  same(planOfFile(file, { ...given, ...local }).secrets(["SHOP_KEY", "SHOP_UNSET"]), {
    ...given,
    TIMEZONE: "Asia/Tokyo",
    DATABASE_CA: ca,
    MINE: "a # $b",
  });
});

Deno.test("wrong options and settings are refused by name, and never quoted", () => {
  for (
    const [attempt, pattern] of [
      [() => plan({ DATABASE_URL: DIRECT }, { project: OTHER }), /must agree/],
      [
        () => plan({ DATABASE_URL: DIRECT, DATABASE_POOLER_URL: SESSION.replace(ONE, OTHER) }),
        /must agree/,
      ],
      [() => plan({}, { project: "My shop" }), /--project/],
      [() => plan({}, { region: "Paris" }), /region/],
      [() => plan({}, { url: "https://example.com/functions/v1" }), /--url/],
      [() => plan({}, { wait: "soon" }), /--wait/],
      [() => plan({}, { settingsFile: join(ROOT, "no.env") }), /no\.env cannot be read/],
      [() => plan({ DATABASE_POOLER_URL: "hush" }), /DATABASE_POOLER_URL must/],
      [() => plan({ DATABASE_URL: `${SESSION}?sslrootcert=ca.crt` }), /Set DATABASE_CA/],
      [() => planOfFile("TIMEZONE=hush"), /TIMEZONE must/],
      [() => planOfFile("hush=1"), /NAME=value/],
    ]
  ) assert.throws(attempt, ({ message }) => pattern.test(message) && !message.includes("hush"));
  assert.match(plan({ SMTP_URL: "smtp://mail.example.com" }).warnings[0], /blocks port 587/);
  assert.match(plan({ DATABASE_URL: SESSION }).warnings[0], /DATABASE_CA.*plain text/);
  same(plan({ SMTP_URL: "smtps://mail.example.com" }).warnings, []);
});

Deno.test("the task bundle builds what the command deploys", () => {
  const command = `deno bundle ${BUNDLE_OPTIONS.join(" ")} --output `;
  assert(JSON.parse(read("deno.json")).tasks.bundle.startsWith(command));
  assert(read("packaging/build/assemble-template.mjs").includes(command));
});

// Supabase's command line before version 3 matches `imports` by prefix, and does not read `scopes`.
Deno.test("no import key of the function is a prefix of another", () => {
  const { imports, scopes } = JSON.parse(read(`${FUNCTION_FOLDER}/deno.json`));
  const keys = Object.keys(imports);
  same(keys.filter((key) => keys.some((other) => other !== key && other.startsWith(key))), []);

  const target = (path) => normalize(join(FUNCTION_FOLDER, path));
  const edge = target(imports["littoral/edge"]);
  const reached = [...read(edge).matchAll(/ from "(\..+)";/g)].map(([, path]) =>
    join(dirname(edge), path)
  );
  const scoped = Object.values(scopes).flatMap(Object.values).map(target);
  same(scoped.filter((path) => !reached.includes(path)), [], `${edge} must import these by path`);
});
