import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { createEdgeApp } from "littoral/edge";
import { libraryRent } from "littoral/modules/library_rent";
import { createApp } from "littoral/server";
import { webClient } from "littoral/web-client";
import { PASSWORD, refused } from "../support/client.ts";
import { paragraphs } from "../support/documents.ts";
import { Folder } from "../support/folder.ts";
import { MailServer } from "../support/mail-server.ts";
import { setQuickPassword } from "../support/password.ts";
import { cli, until } from "../support/process.ts";
import { same } from "../support/same.ts";
import { Screen } from "../support/screen.ts";
import { Site } from "../support/site.ts";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
const PICTURE = '<svg xmlns="http://www.w3.org/2000/svg" width="160" height="220">' +
  '<rect width="160" height="220" fill="teal"/></svg>';

function listen(answer) {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, answer);
  return Object.assign(server, { origin: `http://127.0.0.1:${server.addr.port}` });
}

function hostFiles(folder: string) {
  return listen(({ url }) => {
    const path = join(folder, new URL(url).pathname.replace(/\/$/, "/index.html"));
    if (!existsSync(path)) return new Response(null, { status: 404 });
    const headers = { "content-type": TYPES[extname(path)] ?? "application/octet-stream" };
    return new Response(readFileSync(path), { headers });
  });
}

Deno.test("the web client from a static host, and the API's reference", async (t) => {
  const modules = [libraryRent];
  await using site = await Site.open(modules);
  await using smtp = await MailServer.start();
  using folder = new Folder();
  await using host = hostFiles(folder.path);
  await using otherHost = hostFiles(folder.path);

  const basePath = "/functions/v1/littoral";
  const variables = { DATABASE_URL: site.url, CORS_ORIGINS: host.origin, ...smtp.variables };
  const edge = createEdgeApp({ modules, basePath, variables, log() {} });
  const whole = createApp({ modules, routes: [webClient], variables, log() {} });
  await using _ = { [Symbol.asyncDispose]: () => Promise.all([edge.close(), whole.close()]) };
  const regions = new Set();
  await using supabase = listen((request) => {
    regions.add(new URL(request.url).searchParams.get("forceFunctionRegion"));
    return edge.fetch(request);
  });
  await using server = listen((request) => whole.fetch(request));

  const api = supabase.origin + basePath;
  const args = ["web-client", join(folder.path, "desk"), "--api", api, "--region", "eu-west-1"];
  same((await cli(args, {})).code, 0);

  const model = (name) => site.admin.model(name);
  const login = "zoë:clerk";
  const user = await model("res.user").make({ name: "Zoë", login, email: "zoe@example.org" });
  await setQuickPassword(site.url, login);
  const genre = await model("library.genre").make({ name: "Sagas" });
  const book = await model("library.book").make({
    title: "Tidal Lock",
    genre,
    author: await model("library.author").make({ name: "Ada" }),
    editor: await model("library.editor").make({ name: "Quay", genres: [["add", [genre]]] }),
    cover: new TextEncoder().encode(PICTURE),
  });

  await using screen = await Screen.open(`${host.origin}/desk/`);
  const { page } = screen;
  const [origins, violations] = [new Set(), []];
  page.on("request", (request) => origins.add(new URL(request.url()).origin));
  await page.exposeFunction("violated", (what) => violations.push(what));
  await page.addInitScript(`addEventListener("securitypolicyviolation",
    (event) => violated(event.effectiveDirective + " " + event.blockedURI))`);
  // Each goes on from the screen that the last has left.
  const step = (title, allowed, run) =>
    t.step(title, async () => {
      origins.clear();
      await run();
      same(await screen.takeProblems(), []);
      same(violations.splice(0), []);
      same([...origins].filter((origin) => !allowed.includes(origin)), []);
    });
  const apart = [host.origin, supabase.origin];

  async function download(ask) {
    const [file] = await Promise.all([page.waitForEvent("download"), ask()]);
    await screen.idle();
    return readFileSync(await file.path());
  }

  async function tryCall(operation, inputs = {}) {
    await page.locator(".nav-bar-path", { has: page.getByText(operation, { exact: true }) })
      .click();
    await page.locator("rapi-doc h3", { hasText: operation }).waitFor();
    for (const [name, text] of Object.entries(inputs)) {
      await page.locator(`api-request input[data-pname="${name}"]`).fill(text);
    }
    const [response] = await Promise.all([
      page.waitForResponse(/\/rest\//),
      page.locator("api-request [part~=btn-try]").click(),
    ]);
    return response.status();
  }

  await step("an ordinary user logs in, saves, reloads and attaches", apart, async () => {
    await screen.logIn(login);
    await screen.menu("Library", "Books");
    await screen.openRow("Tidal Lock");
    await screen.fill({ description: "Two moons" });
    await screen.tool("save");
    same(await model("library.book").one(book, "description", "write_uid"), {
      description: "Two moons",
      write_uid: user,
    });
    await page.reload();
    await screen.field("description").waitFor();
    await screen.idle();
    same(await screen.field("description").inputValue(), "Two moons");
    same(
      await screen.here.locator(".form-image img").first().evaluate((it) => it.naturalWidth),
      160,
    );
    await page.locator("#title").click({ clickCount: 2 });

    await screen.attach("review.txt", "Five stars");
    await screen.press("Close");
    await screen.choose("attach", "Preview");
    await page.frameLocator(".attachment-preview iframe[src]").getByText("Five stars").waitFor();
    await screen.shoot("static client");
  });

  await step("prints, and follows an export's link", apart, async () => {
    assert(
      paragraphs(await download(() => screen.choose("print", "Book List"))).includes("Tidal Lock"),
    );
    await screen.choose("tab", "Export");
    const link = screen.here.getByTitle("URL Export");
    assert.match(String(await download(() => link.click())), /Tidal Lock/);
    assert((await link.getAttribute("href")).startsWith(`${api}/main/data/library.book?`));
  });

  await step("domains and plurals need no eval", apart, async () => {
    const read = (text) =>
      page.evaluate(`(() => {
        try { return Sao.PYSON.toString(eval_pyson(${JSON.stringify(text)})); }
        catch (error) { return error.name; }
      })()`);
    const written = [
      '[["a", "in", [1, -2.5, 1e+21, null, true]], ["b", "=", "\\"\\\\\\né"], []]',
      '{"a": Eval("context", {}).get("company", -1), "b": Not(Bool(Eval("x")))}',
      'If(Eval("groups", []).contains(1), Date(2020, 1, 2, 0, 0, 0, null), null)',
    ];
    for (const text of written) same(await read(text), text);
    same(await read(`[{a: ('it\\'s "so"')}, False,]`), '[{"a": "it\'s \\"so\\""}, false]');
    for (const text of ["[1", "[1 2]", "1]", '"a', "{", "Eval", "Evil(1)", 'Eval("a").pyson()']) {
      same(await read(text), "SyntaxError", text);
    }
    same(
      await page.evaluate(`Promise.resolve(Sao.i18n.setlang("fr")).then(() =>
        [1, 2].map((n) => Sao.i18n.ngettext("%1 record saved", "%1 records saved", n, n)))`),
      ["1 entrée enregistrée", "2 entrées enregistrées"],
    );
  });

  await step("the static reference has the client's login, and tries calls", apart, async () => {
    await page.goto(`${host.origin}/desk/docs/`);
    same(await tryCall("Book: read", { id: String(book) }), 200);
    await page.locator("api-request").getByText("Two moons").first().scrollIntoViewIfNeeded();
    await screen.shoot("static reference");
    same(await tryCall("Genre: export"), 200);
  });

  await step("a login is renewed and ended, and a password is reset", apart, async () => {
    await site.sql('delete from littoral.ir_session where "user" = $1', user);
    await page.goto(`${host.origin}/desk/#main`);
    await page.locator(".modal.in input[type=password]").fill(PASSWORD);
    await page.keyboard.press("Enter");
    await page.locator("#menu tbody tr").first().waitFor();
    assert.match((await screen.takeProblems()).join(), /401/);
    const sessions = () => site.sql('select 1 from littoral.ir_session where "user" = $1', user);
    same((await sessions()).length, 1);
    await screen.userMenu("Logout");
    await page.fill("#login", login);
    same((await sessions()).length, 0);
    assert.doesNotMatch(await page.evaluate("JSON.stringify(localStorage)"), /Session /);
    await screen.shoot("static login");
    await page.keyboard.press("Enter");
    await screen.click(page.getByText("Reset forgotten password"));
    same((await smtp.next()).envelope, ["zoe@example.org"]);
    same([...regions], ["eu-west-1"]);
  });

  await step(
    "an origin that is not allowed is told so",
    [otherHost.origin, supabase.origin],
    async () => {
      for (const path of ["docs/", ""]) {
        await page.goto(`${otherHost.origin}/desk/${path}`);
        await page.getByText(`Add ${otherHost.origin} to the server's CORS_ORIGINS`).waitFor();
      }
    },
  );

  await step(
    "the served reference takes a password, a key or the cookie",
    [server.origin],
    async () => {
      const enter = async (values) => {
        for (const [name, text] of Object.entries(values)) await page.fill(`[name=${name}]`, text);
        await page.keyboard.press("Enter");
      };
      await page.goto(`${server.origin}/main/docs`);
      await enter({ key: "lit_wrong" });
      await page.locator("#problem:not(:empty)").waitFor();
      await screen.shoot("reference login");
      await enter({ login, password: PASSWORD });
      same(await tryCall("Genre: search"), 200);
      await page.getByText("Use another login").click();
      const { key } = await model("res.user.api_key").issue("Docs");
      await enter({ key });
      await page.locator("#reader", { hasText: "Administrator" }).waitFor();

      await page.request.post(`${server.origin}/main/session/login`, {
        data: { method: "common.db.login", params: [login, { password: PASSWORD }] },
      });
      const spare = await model("library.genre").make({ name: "Spare" });
      await page.goto(`${server.origin}/main/docs/`);
      await page.getByText("Choose one in the list").waitFor();
      await screen.shoot("reference");
      same(await tryCall("Genre: delete", { id: String(spare) }), 204);
      await refused(model("library.genre").one(spare, "name"), /exist/);
      for (const problem of await screen.takeProblems()) assert.match(problem, /401/);
    },
  );

  await t.step("each page's policy stops what it does not name", async () => {
    for (const address of [`${server.origin}/main/docs`, `${host.origin}/desk/`]) {
      await page.goto(address);
      await page.evaluate(`
        document.body.append(Object.assign(document.createElement("script"), { text: "0" }));
        document.body.append(Object.assign(new Image(), { src: "${otherHost.origin}/" }));
        fetch("${otherHost.origin}/").catch(() => {})`);
      await until(() => violations.length >= 3);
      same(violations.splice(0).map((each) => each.split(" ")[0]).sort(), [
        "connect-src",
        "img-src",
        "script-src-elem",
      ]);
    }
  });
});
