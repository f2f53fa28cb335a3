import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { join } from "node:path";
import { newCompany } from "../support/business.ts";
import { direct, newDatabase } from "../support/database.ts";
import {
  certificates,
  FUNCTION,
  migrated,
  securePostgres,
  supabaseFunction,
} from "../support/hosts.ts";
import { shelf } from "../support/library.ts";
import { useTool } from "../support/mcp.ts";
import { pagesOf } from "../support/pdf.ts";
import { run, Server } from "../support/process.ts";
import { same } from "../support/same.ts";

Deno.test("TLS checks the server against the given authority, and dead connections are replaced", async () => {
  await using secure = await securePostgres();
  const variables = await migrated(secure.variables);
  const wrongs = [
    { DATABASE_CA: (await certificates()).ca },
    {
      DATABASE_URL: variables.DATABASE_URL.replace("localhost", "127.0.0.1"),
    },
    { DATABASE_CA: "" },
    { DATABASE_URL: variables.DATABASE_URL.replace("secure:", "nobody:") },
  ];
  for (const start of [supabaseFunction, (settings) => Server.start([], settings)]) {
    for (const wrong of wrongs) {
      await using server = await start({ ...variables, ...wrong });
      same((await server.visitor.request("/health")).status, 503, Object.keys(wrong)[0]);
      await server.printed(/"cause":.*(DATABASE_CA|host name|Check the user)/);
    }
    await using server = await start(variables);
    const admin = await server.visitor.login();
    const { books } = await shelf(admin);
    const cover = crypto.getRandomValues(new Uint8Array(60_000));
    await admin.model("library.book").write(books, { cover });
    const superuser = variables.DATABASE_URL.replace("secure:hush@localhost", "postgres@127.0.0.1");
    assert(
      (await direct(
        superuser,
        "select pg_terminate_backend(pid) from pg_stat_activity where usename = 'secure'",
      )).length > 0,
    );
    same(await admin.model("library.book").one(books[0], "cover"), cover);
  }
});

Deno.test("the function's bundle is small, and holds neither PGlite nor the web client", async () => {
  const info = await run(
    Deno.execPath(),
    ["info", "--json", "--config=deno.json", "index.ts"],
    FUNCTION,
    { DENO_NO_PACKAGE_JSON: "1" },
  );
  const { modules, npmPackages } = JSON.parse(info);
  same(modules.filter(({ error }) => error), []);
  same(
    modules.flatMap(({ dependencies = [] }) => dependencies).filter(({ code }) => code?.error).map((
      { specifier },
    ) => specifier),
    [],
  );
  assert.doesNotMatch(
    JSON.stringify([modules.map(({ specifier }) => specifier), Object.keys(npmPackages)]),
    /pglite|tryton-sao|rapidoc|lib\/web-client|lib\/migrate/,
  );
  await run(Deno.execPath(), ["task", "--quiet", "bundle"]);
  const { size } = statSync(join(FUNCTION, "bundle.js"));
  console.log(`The function's bundle: ${(size / 1e6).toFixed(1)} MB`);
  assert(size > 1e6 && size < 5e6);

  // It must hold what is loaded on first use too.
  await using server = await supabaseFunction(
    await migrated({ DATABASE_URL: await newDatabase() }),
    ["--no-config", "--no-npm", "--no-remote", "bundle.js"],
  );
  const admin = await server.visitor.login();
  const parties = admin.model("party.party");
  const identifiers = [["create", [{ type: "be_vat", code: "BE 0897.290.877" }]]];
  const id = await parties.make({ phone: "+442079460018", identifiers });
  same(await parties.one(id, "phone"), "+44 20 7946 0018");
  const company = await newCompany(admin, "Chandlery");
  await admin.model("res.user").write([admin.id], { companies: [["add", [company]]], company });
  const invoice = await admin.model("invoice.invoice").make({ company, party: id });
  const [, pdf] = await admin.call("report.invoice.invoice.execute", [invoice], {});
  assert.match((await pagesOf(pdf))[0], /Chandlery.*Page 1 of 1/);
  const csv = await admin.request("/main/rest/import/party.party", {
    method: "POST",
    body: "name\nAda",
  });
  same((await csv.json()).created, 1);
  same(await useTool(admin, "totals", { model: "invoice.invoice" }), { groups: [{ count: 1 }] });
});
