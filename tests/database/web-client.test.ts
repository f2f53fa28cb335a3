import assert from "node:assert/strict";
import { createApp } from "littoral/server";
import { webClient } from "littoral/web-client";
import { nextNumbers } from "../../modules/ir/mod.ts";
import { res } from "../../modules/res/mod.ts";
import { PASSWORD, refused } from "../support/client.ts";
import { today } from "../support/library.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";

Deno.test("the web client's files", async (t) => {
  const app = createApp({ modules: [res], variables: {}, routes: [webClient] });
  const get = (path, headers = {}) =>
    app.fetch(new Request(`http://littoral.test${path}`, { headers }));

  await t.step("the page and all that it loads are served, and can be cached", async () => {
    const page = await (await get("/")).text();
    const paths = [...page.matchAll(/(?:src|href)="([\w./-]+\.(?:js|css|png))"/g)].map(([, path]) =>
      `/${path}`
    );
    assert(paths.length > 15);
    for (const path of paths) {
      const { status, headers } = await get(path, { "accept-encoding": "gzip" });
      same([path, status, headers.get("cache-control"), headers.get("content-encoding")], [
        path,
        200,
        "public, max-age=3600",
        "gzip",
      ]);
      same((await get(path, { "if-none-match": headers.get("etag") })).status, 304);
    }
  });

  await t.step("an app without the route says how to get the API's reference", async () => {
    const variables = { DATABASE_NAME: "shop" };
    const ask = (routes, path) =>
      createApp({ modules: [res], variables, basePath: "/littoral", routes })
        .fetch(new Request(`http://littoral.test/littoral/${path}`));
    const bare = await ask([], "shop/docs");
    same(bare.status, 404);
    assert.match(await bare.text(), /cli web-client/);
    assert.match(await (await ask([webClient], "shop/docs")).text(), /<rapi-doc/);
    same((await ask([webClient], "main/docs")).status, 404);
  });

  await t.step("nothing leads out of its folders", async () => {
    const paths = [
      "/package.json",
      "/Gruntfile.js",
      "/src/sao.js",
      "/dist/..%2fpackage.json",
      "/dist/%2e%2e/package.json",
      "/dist/..%5cpackage.json",
      "/dist/a%00.js",
      "/dist/%zz.js",
      "/node_modules/grunt/package.json",
      "/node_modules/..%2f..%2fdeno.json",
      "/node_modules/jquery/..%2f..%2fhono%2fpackage.json",
      "/deno.json",
    ];
    for (const path of paths) same([path, (await get(path)).status], [path, 404]);
  });
});

suite("the web client's services", [res], (test, site) => {
  const post = (path, body, headers = {}) =>
    site.visitor.request(path, { method: "POST", body: JSON.stringify(body), headers });
  const logIn = (headers) =>
    post("/main/session/login", {
      id: 0,
      method: "common.db.login",
      params: ["admin", { password: PASSWORD }, "en"],
    }, headers);
  const call = async (headers) =>
    (await post(
      "/main/rpc/",
      { method: "model.res.user.get_preferences", params: [true, {}] },
      headers,
    )).status;

  test("a login sets a cookie that scripts and other sites cannot use", async () => {
    const response = await logIn({ "x-forwarded-proto": "https" });
    same(await response.json(), { id: 0, result: [site.admin.id, null] });
    const [cookie, ...attributes] = response.headers.get("set-cookie").split("; ");
    same(attributes.filter((each) => !each.startsWith("Max-Age")).sort(), [
      "HttpOnly",
      "Path=/main",
      "SameSite=Strict",
      "Secure",
    ]);
    same([
      await call({ cookie }),
      await call({ cookie, origin: "http://littoral.test" }),
      await call({ cookie, "sec-fetch-site": "same-origin" }),
    ], [200, 200, 200]);
    for (
      const foreign of [
        { origin: "http://other.test" },
        { origin: "null" },
        { "sec-fetch-site": "same-site" },
        { "content-type": "text/plain" },
        { "content-type": "text/xml" },
      ]
    ) {
      same([await call({ cookie, ...foreign }), (await logIn(foreign)).status], [403, 403]);
    }
    assert.match(
      (await post("/main/session/logout", {}, { cookie })).headers.get("set-cookie"),
      /Max-Age=0/,
    );
    same(await call({ cookie }), 401);
  });

  test("a sequence gives each number once", async () => {
    const id = await site.admin.model("ir.sequence").make({
      name: "Invoices",
      prefix: "${year}-",
      padding: 3,
      number_increment: 2,
    });
    const drawn = await Promise.all(
      [2, 1, 1].map((count) => site.run((env) => nextNumbers(env, id, count))),
    );
    same(
      drawn.flat().sort(),
      ["001", "003", "005", "007"].map((number) => `${today().year}-${number}`),
    );
    await refused(
      site.admin.model("ir.sequence").write([id], { prefix: "${century}" }),
      /does not know/,
    );
  });
});
