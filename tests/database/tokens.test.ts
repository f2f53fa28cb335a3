import assert from "node:assert/strict";
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from "jose";
import { res } from "../../modules/res/mod.ts";
import { Client, refused } from "../support/client.ts";
import { sleep } from "../support/process.ts";
import { same } from "../support/same.ts";
import { Site, suite } from "../support/site.ts";

const bearing = (site, token) => new Client(site.visitor.base, site.app.fetch, `Bearer ${token}`);
const nameOf = async (client) => (await client.model("res.user").get_preferences(false)).name;

Deno.test("Supabase tokens log in linked users, and nobody else", async () => {
  const [ours, theirs] = [await generateKeyPair("ES256"), await generateKeyPair("ES256")];
  const keys = { keys: [{ ...await exportJWK(ours.publicKey), kid: "one", alg: "ES256" }] };
  const auth = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    (request) =>
      request.url.endsWith("/auth/v1/.well-known/jwks.json")
        ? Response.json(keys)
        : new Response(null, { status: 404 }),
  );
  const SUPABASE_URL = `http://127.0.0.1:${auth.addr.port}`;
  await using site = await Site.open([res], { SUPABASE_URL });
  const id = await site.admin.model("res.user").make({
    name: "Linked",
    login: "linked",
    supabase_id: "uuid-1",
    email: "linked@example.org",
  });
  const now = Math.floor(Date.now() / 1000);
  const claims = {
    iss: `${SUPABASE_URL}/auth/v1`,
    aud: "authenticated",
    sub: "uuid-1",
    exp: now + 600,
  };
  const sign = (changes = {}, key = ours.privateKey, alg = "ES256") =>
    new SignJWT({ ...claims, ...changes }).setProtectedHeader({ alg, kid: "one" }).sign(key);

  const good = await sign();
  same(await nameOf(bearing(site, good)), "Linked");
  const bad = [
    sign({ sub: "uuid-2", email: "linked@example.org" }),
    sign({ sub: "" }),
    sign({ iss: "https://other.example/auth/v1" }),
    sign({ aud: "anon" }),
    sign({ exp: now - 1 }),
    sign({ exp: undefined }),
    sign({}, theirs.privateKey),
    sign({}, new Uint8Array(32), "HS256"),
    new UnsecuredJWT(claims).encode(),
    "nonsense",
  ];
  for (const token of bad) await refused(nameOf(bearing(site, await token)), /./, 401);

  const exp = Math.floor(Date.now() / 1000) + 3;
  const brief = bearing(site, await sign({ exp }));
  await nameOf(brief);
  await sleep(exp * 1000 - Date.now() + 10);
  await refused(nameOf(brief), /./, 401);

  await auth.shutdown();
  await using offline = new Site(site.url, [res], { SUPABASE_URL });
  await using inline = new Site(site.url, [res], {
    SUPABASE_URL,
    SUPABASE_JWKS: JSON.stringify(keys),
  });
  await using unset = new Site(site.url, [res]);
  await refused(nameOf(bearing(offline, good)), /cannot be fetched/, 503);
  await refused(nameOf(bearing(unset, good)), /./, 401);
  same(await nameOf(bearing(inline, good)), "Linked");
  await using listed = new Site(site.url, [res], {
    SUPABASE_URL,
    SUPABASE_JWKS: JSON.stringify(keys.keys),
  });
  same(await nameOf(bearing(listed, good)), "Linked");

  await site.admin.model("res.user").write([id], { supabase_id: null });
  await refused(nameOf(bearing(site, good)), /./, 401);
});

suite("API keys and CORS", [res], (test, site) => {
  test("a key acts as its user until it is revoked, and is not stored", async () => {
    const [owner, other] = [await site.admin.newUser(), await site.admin.newUser()];
    const { id, key } = await owner.model("res.user.api_key").issue("Till");
    const till = bearing(site, key);
    same([await nameOf(till), await other.model("res.user.api_key").search([])], ["Clerk", []]);
    assert(
      !JSON.stringify(
        await site.sql("select * from littoral.ir_session_key, littoral.res_user_api_key"),
      ).includes(key.slice(4)),
    );
    await refused(till.model("res.user.api_key").issue("Another"), /cannot issue/);
    await refused(
      owner.model("res.user.api_key").write([id], { user: site.admin.id }),
      /may not write/,
    );
    await site.admin.model("res.user.api_key").delete([id]);
    await refused(nameOf(till), /./, 401);
  });

  test("only the configured origins get CORS, also on a refusal", async () => {
    const ask = (origin, method) =>
      site.visitor.request("/main/rpc/", {
        method,
        headers: {
          origin,
          "access-control-request-method": "POST",
          "access-control-request-headers": "authorization",
        },
      });
    const allowed = async (...args) =>
      (await ask(...args)).headers.get("access-control-allow-origin");
    same([
      await allowed("https://shop.example", "OPTIONS"),
      await allowed("https://shop.example", "POST"),
      await allowed("https://other.example", "OPTIONS"),
    ], ["https://shop.example", "https://shop.example", null]);
    same(
      (await ask("https://shop.example", "OPTIONS")).headers.get("access-control-allow-headers"),
      "authorization",
    );
  });
}, { CORS_ORIGINS: "https://shop.example/, https://www.example" });
