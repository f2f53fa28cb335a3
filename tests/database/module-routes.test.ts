import assert from "node:assert/strict";
import {
  access,
  AccessError,
  Decimal,
  defineModel,
  defineModule,
  enqueue,
  expect,
  fields,
  hmacSha256,
  route,
  sameSecret,
  sql,
  UserError,
} from "littoral";
import { createEdgeApp } from "littoral/edge";
import { webClient } from "littoral/web-client";
import { Registry } from "../../lib/registry/registry.ts";
import { res } from "../../modules/res/mod.ts";
import { day } from "../support/library.ts";
import { problem } from "../support/rest.ts";
import { same } from "../support/same.ts";
import { Site, suite } from "../support/site.ts";

const NOBODY = { id: 0, login: "", groups: [], isAdministrator: false };
const PUBLIC = { public: true };
const seen = [];

const Payment = defineModel("till.payment", {
  string: "Payment",
  fields: { name: fields.char("Name"), count: fields.integer("Count", { default: 0 }) },
});
const thank = Payment.method("thank", async (payments, env) => {
  await env.model("till.payment").write(payments, { count: 1 });
  seen.push(env.user);
});
const add = (env, name) => env.model("till.payment").create([{ name }]);
const whoAmI = (_, env) => ({ user: env.user, context: env.context });

const till = defineModule({
  name: "till",
  depends: [res],
  strict: true,
  models: [Payment],
  data: access("till.payment", ["read"], { group: "res.group_admin" }),
  contextKeys: { branch: () => [1] },
  routes: [
    route("GET", "/till/echo/new", () => "new"),
    route("GET", "/till/echo/{word}", ({ params, query }) => [params.word, query.get("q")]),
    route("GET", "/till/echo/{id:integer}/{serial:bigInteger}", ({ params }) => ({
      ...params,
      values: [day("2027-05-01"), new Decimal("5.10"), Uint8Array.of(255)],
    })),
    route("GET", "/till/me", whoAmI),
    route("GET", "/till/stranger", whoAmI, PUBLIC),
    route("GET", "/till/count", (_, env) => env.asCaller().model("till.payment").count([])),
    route("GET", "/till/peek", (_, env) => env.asCaller().model("till.payment").count([]), PUBLIC),
    route("GET", "/till/sneak", async (_, env) => void await add(env, "Lost")),
    route("GET", "/till/away", () => Response.redirect("http://littoral.test/there", 303)),
    route(
      "GET",
      "/till/file",
      () => new Response("a,b", { status: 201, headers: { "cache-control": "max-age=5" } }),
    ),
    route("GET", "/till/unset", (_, env) => env.setting("TILL_EMPTY"), PUBLIC),
    route("GET", "/till/mode", (_, env) => env.setting("TILL_EMPTY", "test"), PUBLIC),
    route("POST", "/till/size", ({ body }) => body.length, PUBLIC),
    route("PUT", "/till/size", ({ body }) => body.length),
    route("POST", "/till/hook", async ({ headers, body, json }, env) => {
      const signature = hmacSha256(env.setting("TILL_SECRET"), body);
      if (!sameSecret(headers.get("authorization") ?? "", signature)) {
        throw new AccessError("Unsigned.");
      }
      await enqueue(env, thank, await add(env, expect.text(json().name)));
    }, PUBLIC),
    route("POST", "/till/fail/{how}", async ({ params: { how } }, env) => {
      const rows = await add(env, how);
      if (how === "refuse") throw new UserError("No.");
      if (how === "warn") return await env.warn(how, "Sure?");
      return rows;
    }),
    route("POST", "/till/bump/{id:integer}", async ({ params, body }, env) => {
      const payment = await env.model("till.payment").get(params.id);
      await env.query(sql`select pg_sleep(0.02)`);
      await env.model("till.payment").write([payment], { count: payment.count + body[0]++ });
    }),
  ],
});

async function ask(client, method, path, body?, headers = {}) {
  const response = await client.request(`/main/till/${path}`, { method, body, headers });
  const text = await response.text();
  const isJson = text && /json$/.test(response.headers.get("content-type"));
  const { status } = response;
  return {
    status,
    headers: Object.fromEntries(response.headers),
    text,
    body: isJson && JSON.parse(text),
  };
}

const get = (client, path, headers = {}) => ask(client, "GET", path, undefined, headers);

suite("the routes of a module", [till], async (test, site) => {
  const { admin, visitor } = site;
  const clerk = await admin.newUser();
  const named = (name) =>
    site.sql("select count, create_uid from littoral.till_payment where name = $1", name);

  test("parameters are typed, and values go out as plain JSON", async () => {
    same((await get(clerk, "echo/new")).body, "new");
    same((await get(clerk, "echo/a%2Fb%20%C3%A9%2525?q=1+2")).body, ["a/b é%25", "1 2"]);
    same(
      (await get(clerk, "echo/7/9007199254740993")).text,
      '{"id":7,"serial":9007199254740993,"values":["2027-05-01","5.10","/w=="]}',
    );
    for (const path of ["x/1", "2147483648/1", "1/9223372036854775808", "%00", "%E9", ""]) {
      same((await get(clerk, `echo/${path}`)).status, 404, path);
    }
  });

  test("a Response keeps its status and headers, and gains the request's id", async () => {
    const { status, text, headers } = await get(clerk, "file");
    same([status, text, headers["cache-control"]], [201, "a,b", "max-age=5"]);
    const away = await get(clerk, "away");
    same([away.status, away.headers.location], [303, "http://littoral.test/there"]);
    same(away.headers["x-request-id"], site.log.at(-1).request);
    same([away.headers["cache-control"], away.headers["x-content-type-options"]], [
      "no-store",
      "nosniff",
    ]);
    same((await ask(clerk, "HEAD", "file")).status, 201);
  });

  test("the log has the declared path and the user", async () => {
    await get(clerk, "echo/hush");
    const { method, user } = site.log.at(-1);
    same([method, user], ["GET /main/till/echo/{word}", clerk.id]);
  });

  test("it needs a login that still holds, and a method that it takes", async () => {
    await problem(get(visitor, "me"), 401);
    const leaver = await admin.newUser();
    same((await get(leaver, "me")).body.user.id, leaver.id);
    await leaver.send("common.db.logout");
    await problem(get(leaver, "me"), 401);
    await problem(get(clerk, "count"), 403);
    same((await get(admin, "count")).body, 0);
    const wrong = await get(clerk, "size");
    await problem(wrong, 405);
    same(wrong.headers.allow, "POST, PUT");
  });

  test("the context is admitted as on any call, and a stranger's keeps only the language", async () => {
    const sent = (context) => ({ "x-tryton-context": JSON.stringify(context) });
    const context = { language: "fr", branch: 1, _skip_warnings: true };
    same((await get(clerk, "me", sent(context))).body.context, context);
    same((await get(clerk, "me", sent({ branch: 2, queue_name: "x" }))).body.context, {});
    for (const client of [visitor, admin]) {
      same((await get(client, "stranger", sent(context))).body, {
        user: NOBODY,
        context: { language: "fr" },
      });
    }
    await problem(get(admin, "peek"), 403);
    const past = sent({ _datetime: "2020-01-01T00:00:00" });
    await problem(ask(clerk, "POST", "fail/past", "", past), 400, /past cannot be changed/);
  });

  test("a public route checks a signature of the raw body, and its task is nobody's", async () => {
    const body = '{ "name":  "Zoë" }';
    await problem(
      ask(visitor, "POST", "hook", body, { authorization: hmacSha256("guess", body) }),
      403,
    );
    const signed = (body) =>
      ask(visitor, "POST", "hook", body, { authorization: hmacSha256("sesame", body) });
    await problem(signed("{"), 400, /The body: Malformed JSON/);
    same((await signed(body)).status, 204);
    same([...await named("Zoë")].map((row) => ({ ...row })), [{ count: 1, create_uid: null }]);
    same(seen, [NOBODY]);
  });

  test("an unset setting fails the call and is named in the log, unless it has a fallback", async () => {
    await problem(get(visitor, "unset"), 500, /Its log has the cause/);
    assert.match(site.log.at(-1).cause, /TILL_EMPTY is not set/);
    same((await get(visitor, "mode")).body, "test");
  });

  test("a public body has a limit of its own", async () => {
    const most = 2 ** 20;
    same((await ask(visitor, "POST", "size", new Uint8Array(most))).body, most);
    await problem(ask(admin, "POST", "size", new Uint8Array(most + 1)), 413, /public body size/);
    same((await ask(clerk, "PUT", "size", new Uint8Array(most + 1))).body, most + 1);
  });

  test("a GET cannot write, and a failure keeps nothing", async () => {
    await problem(get(clerk, "sneak"), 500);
    await problem(ask(clerk, "POST", "fail/refuse"), 422, /No\./);
    await problem(ask(clerk, "POST", "fail/rows"), 500);
    const { warning } = await problem(ask(clerk, "POST", "fail/warn"), 409, /Sure/);
    for (const name of ["Lost", "refuse", "rows", "warn"]) same((await named(name)).length, 0);
    await ask(clerk, "POST", "fail/warn", "", { "x-accept-warnings": warning });
    same((await named("warn")).length, 1);
  });

  test("calls that conflict run again, each with the body as it came", async () => {
    const [{ id }] = await site.run((env) => add(env, "Busy"));
    await Promise.all(
      [1, 2, 3].map((step) => ask(clerk, "POST", `bump/${id}`, Uint8Array.of(step))),
    );
    same((await named("Busy"))[0].count, 6);
  });

  test("an edge app serves them under its base path, beside the app's own routes", async () => {
    const app = createEdgeApp({
      modules: [till],
      basePath: "/littoral",
      variables: { DATABASE_URL: site.url },
      routes: [(router) => router.get("/main/till/own", (c) => c.json("own")), webClient],
      log: () => {},
    });
    const edge = visitor.at("http://littoral.test/littoral", app.fetch);
    const answers = await Promise.all([get(edge, "mode"), get(edge, "own")]).finally(() =>
      app.close()
    );
    same(answers.map(({ body }) => body), ["test", "own"]);
  });
}, { TILL_SECRET: "sesame", TILL_EMPTY: "" });

Deno.test("a route answers only while its module is active, whichever server changed that", async () => {
  await using site = await Site.open([till]);
  await using other = new Site(site.url, [till]);
  same((await get(site.visitor, "mode")).status, 200);
  await other.migrate({ deactivate: ["till"] });
  await problem(get(site.visitor, "mode"), 404);
  await problem(get(site.visitor, "me"), 404);
  await other.migrate({ activate: ["till"] });
  same((await get(site.visitor, "mode")).status, 200);
});

Deno.test("a path that is malformed or clashes is refused", () => {
  const offering = (name, paths) =>
    defineModule({
      name,
      depends: [res],
      routes: paths.map((path) => route("GET", path, () => {})),
    });
  const build = (first, second = []) => () =>
    new Registry([offering("one", first), offering("two", second)]);
  for (const path of ["a", "/", "/a/", "/a/:id", "/a/{id:float}", "/a/..", "/a/x{id}"]) {
    assert.throws(build([path]), /Module one, route GET .*after each slash/, path);
  }
  for (const path of ["/rpc", "/rest/model/x", "/session/login", "/openapi.json", "/{any}/x"]) {
    assert.throws(build([path]), /start it with a word/, path);
  }
  assert.throws(build(["/a/{id}/{id}"]), /a name of its own/);
  assert.throws(build(["/a/{id}", "/a/new"]), /clashes with \/a\/\{id\} of the module one/);
  assert.throws(build(["/a/new/{x}"], ["/a/{y}/7"]), /Module two.*clashes/);
  assert.throws(build(["/a/{x:integer}"], ["/a/{y:bigInteger}"]), /Module two.*clashes/);
  same(build(["/a/{id:integer}", "/a/{id:bigInteger}"], ["/a/new", "/a"])().routes.length, 4);
});

Deno.test("hmacSha256 gives the second test vector of RFC 4231", () => {
  const content = "what do ya want for nothing?";
  const hex = "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843";
  same(hmacSha256("Jefe", new TextEncoder().encode(content)), hex);
  same(hmacSha256("Jefe", content, "base64"), Uint8Array.fromHex(hex).toBase64());
});
