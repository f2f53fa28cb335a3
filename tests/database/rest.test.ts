import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { unzipSync } from "fflate";
import { extendModel, group, PYSONEncoder } from "littoral";
import { downloadHeaders } from "../../routes/rest/download.ts";
import { PASSWORD } from "../support/client.ts";
import { modules } from "../../modules/mod.ts";
import { kinds } from "../support/kinds.ts";
import { shelf } from "../support/library.ts";
import { Proxy } from "../support/proxy.ts";
import { problem, restOf } from "../support/rest.ts";
import { same } from "../support/same.ts";
import { onShop } from "../support/shop.ts";
import { migratedDatabase, Site, suite } from "../support/site.ts";

const Order = extendModel("shop.order", {});
Order.button("approve", { string: "Approve", groups: ["group_boss"] }, () => {});
Order.button("bin", { string: "Bin" }, (orders, env) => env.model("shop.order").delete(orders));
const annex = onShop({ models: [Order], data: [group("group_boss", "Bosses")] });

const encoded = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");
const plain = (value) => encodeURIComponent(JSON.stringify(value));
const [PRODUCTS, ORDERS] = ["model/shop.product", "model/shop.order"];
const WIZARD = "wizard/library.book.create_exemplaries";

suite("REST", [annex, kinds, ...modules], async (test, site) => {
  const { admin, visitor } = site;
  const rest = restOf(admin);
  const clerk = restOf(await admin.newUser());
  const make = async (address, values) =>
    `${address}/${(await rest.post(address, values)).body.id}`;
  const count = (name) => admin.model("shop.order").search_count([["name", "=", name]]);
  const during = async (model, values, run) => {
    const id = await admin.model(model).make(values);
    await run().finally(() => admin.model(model).delete([id]));
  };

  test("a PUT of what a GET gave may be repeated", async () => {
    const path = `model/party.party/${await site.admin.model("party.party").make({ name: "A" })}`;
    const client = restOf(await site.admin.newUser());
    const body = { ...(await client.get(path)).body, name: "B" };
    for (const _ of [1, 2]) same((await client.put(path, body)).body.rec_name, "B");
  });

  test("a record is created, read, changed and deleted, in plain JSON", async () => {
    const values = {
      name: "Tea",
      price: "5.10",
      launched: "2024-02-29",
      checked: "2024-03-01T10:00:00.5Z",
      picture: "AP+A",
    };
    const names = Object.keys(values).map((name) => `f=${name}`).join("&");
    const { status, headers, body } = await rest.post(`${PRODUCTS}?${names}`, values);
    const address = `${PRODUCTS}/${body.id}`;
    same([status, body], [201, { id: body.id, ...values }]);
    same(new URL(headers.location, `http://x/rest/${PRODUCTS}`).pathname, `/rest/${address}`);
    same([...await admin.model("shop.product").one(body.id, "picture")], [0, 255, 128]);
    const { body: usual } = await rest.get(address);
    same([usual.rec_name, usual.price, "picture" in usual], ["Tea", "5.10", false]);
    same((await rest.put(`${address}?f=twice`, { stock: 4 })).body, { id: body.id, twice: 8 });
    same((await rest.delete(address)).status, 204);
    for (const method of ["get", "put", "delete"]) await problem(rest[method](address), 404);
  });

  test("the rarer types go back in as they came out", async () => {
    await admin.model("kinds.key").make({ name: "until", string: "Until", type_: "date" });
    const values = {
      arrives: "18:30:00",
      stays: "P1DT2H",
      diet: ["milk", "nuts"],
      wishes: { pillows: 2, until: "2025-01-02" },
    };
    const address = await make("model/kinds.guest", values);
    const { id: _id, ...read } =
      (await rest.get(`${address}?f=arrives&f=stays&f=diet&f=wishes`)).body;
    same(read, values);
  });

  test("a list takes a domain, an order and a page, and nests dotted fields", async () => {
    const { mark, author, books } = await shelf(admin, 3);
    const [domain, order] = [[["author", "=", author]], [["title", "DESC"]]];
    for (const spell of [encoded, plain]) {
      const { body } = await rest.get(
        `model/library.book?d=${spell(domain)}&o=${spell(order)}&s=1&p=1` +
          "&f=author.name&f=author&f=exemplaries.book.title",
      );
      same(body.map(({ id, author }) => [id, author]), [
        [books[1], { id: author, name: `Author ${mark}` }],
      ]);
      same(body[0].exemplaries[1].book, { id: books[1], title: `${mark} book 1` });
    }
    const { body } = await rest.post(`${PRODUCTS}?f=category.name`, { name: "Old", active: false });
    same(body.category, null);
    const old = `${PRODUCTS}?f=id&d=${plain([["name", "=", "Old"]])}`;
    same((await rest.get(old)).body, []);
    const context = { "x-tryton-context": encoded({ active_test: false }) };
    same((await rest.get(old, context)).body, [{ id: body.id }]);
  });

  test("a button answers with its record, and a warning can be confirmed", async () => {
    const order = await make(ORDERS, { discount: 60, address: "Here" });
    const { kind, warning } = await problem(rest.post(`${order}/send`), 409, /large discount/);
    same([kind, (await rest.get(order)).body.state], ["UserWarning", "draft"]);
    await problem(rest.post(`${order}/send`, {}, { "x-accept-warnings": "other" }), 409);
    const sent = await rest.post(`${order}/send`, {}, { "x-accept-warnings": `other, ${warning}` });
    same(sent.body.state, "sent");
    same((await rest.post(`${order}/finish`)).body._result, "reload");
    for (const name of ["delete", "copy", "nothing"]) {
      await problem(rest.post(`${order}/${name}`), 404);
    }
    same(Object.keys((await rest.post(`${order}/bin`)).body), ["id"]);
  });

  test("If-Match lets one of several writers through", async () => {
    const order = await make(ORDERS, {});
    const first = { "if-match": (await rest.get(order)).headers.etag };
    const answers = await Promise.all(
      [1, 2, 3].map((discount) => rest.put(order, { discount }, first)),
    );
    same(answers.map(({ status }) => status).sort(), [200, 412, 412]);
    await problem(rest.post(`${order}/approve`, {}, first), 412);
    await problem(rest.delete(order, {}, first), 412);
    await problem(rest.put(order, {}, { "if-match": '"99999999999"' }), 412);
    const { etag } = answers.find(({ status }) => status === 200).headers;
    same((await rest.get(order)).headers.etag, etag);
    same((await rest.delete(order, {}, { "if-match": `"1", W/${etag}` })).status, 204);
  });

  test("copies of a request with one key act once, even at the same time", async () => {
    const key = { "idempotency-key": "once" };
    const post = () => rest.post(ORDERS, { name: "Once" }, key);
    const answers = [...await Promise.all(Array.from({ length: 6 }, post)), await post()];
    for (const { status, body, headers } of answers) {
      same([status, body, headers.location], [201, answers[0].body, answers[0].headers.location]);
    }
    same(answers.filter(({ headers }) => !headers["idempotent-replayed"]).length, 1);
    same(await count("Once"), 1);
    await problem(rest.post(ORDERS, { name: "Other" }, key), 422, /another request/);
    await problem(rest.post(PRODUCTS, { name: "Once" }, key), 422, /another request/);
    await clerk.post(ORDERS, { name: "Once" }, key);
    same(await count("Once"), 2);
  });

  test("a key is free after a failure and after it expires, and is then cleared", async () => {
    const key = { "idempotency-key": "again" };
    const expire = () =>
      site.sql("update littoral.ir_session_answer set expires_at = '2000-01-01'");
    await problem(rest.post(ORDERS, { name: "Again", state: "done" }, key), 422, /Address/);
    same((await rest.post(ORDERS, { name: "Again" }, key)).status, 201);
    await expire();
    await rest.post(ORDERS, { name: "Again" }, key);
    same(await count("Again"), 2);
    await expire();
    await site.sql(
      "update littoral.ir_cron set next_call = '2000-01-01' where method like '%clean_up'",
    );
    await site.app.drain();
    same((await site.sql("select from littoral.ir_session_answer")).length, 0);
  });

  test("on_change works on a form that is not saved", async () => {
    const { editor, genre } = await shelf(admin);
    const form = { values: { editor, genre: null }, fields: ["editor"] };
    same((await rest.post("model/library.book/on_change", form)).body.genre, genre);
    const product = (await rest.post(PRODUCTS, { name: "Jam", price: "4.00" })).body.id;
    const line = { values: { product, order: { discount: 50 } }, fields: ["price"] };
    same((await rest.post("model/shop.line/on_change_with", line)).body, { price: "2.00" });
  });

  test("a wizard runs step by step, and each step can be repeated with its key", async () => {
    const { books: ids } = await shelf(admin);
    const twice = async (address, body) => {
      const key = { "idempotency-key": crypto.randomUUID() };
      const [first, second] = await Promise.all([1, 2].map(() => rest.post(address, body, key)));
      same([second.status, second.body], [first.status, first.body]);
      return first;
    };
    const { status, body: { id, view } } = await twice(WIZARD, { model: "library.book", ids });
    same([status, view.state, view.defaults.book], [201, "parameters", ids[0]]);
    const create = `${WIZARD}/${id}/create_exemplaries`;
    await problem(rest.post(create, { parameters: {} }), 422);
    await problem(clerk.post(create), 404);
    const parameters = {
      number_of_exemplaries: 2,
      identifier_start: "R",
      acquisition_price: "1.50",
    };
    const { body } = await twice(create, { parameters });
    same([body.view, body.actions.length], [null, 1]);
    same((await admin.model("library.book").one(ids[0], "exemplaries")).length, 4);
    await problem(rest.post(create, { parameters }), 404, /ended/);
    const other = await make(WIZARD, { model: "library.book", ids });
    same((await rest.delete(other)).status, 204);
    await problem(rest.post(`${other}/end`), 404);
  });

  test("a report is a file with a safe name", async () => {
    const { mark, books: [book] } = await shelf(admin);
    const { headers, body } = await rest.get(`report/library.book/${book}`);
    same(headers["content-type"], "application/vnd.oasis.opendocument.text");
    assert.match(headers["content-disposition"], /^attachment; filename="[\w .-]+\.odt"/);
    assert(new TextDecoder().decode(unzipSync(body)["content.xml"]).includes(mark));
    await problem(rest.get("report/library.book/999999"), 404);
    await problem(rest.get(`report/nothing/${book}`), 404);
    await during(
      "ir.model.access",
      { model: "library.book", perm_read: false },
      () => problem(clerk.get(`report/library.book/${book}`), 403),
    );
    same(
      downloadHeaders({ name: '../é"\r\n;', extension: "odt" })["content-disposition"],
      `attachment; filename="______.odt"; filename*=UTF-8''_%C3%A9___%3B.odt`,
    );
  });

  test("it takes the logins that RPC takes", async () => {
    const anybody = restOf(visitor);
    const list = `${ORDERS}?s=1`;
    await problem(anybody.get(list), 401);
    await problem(anybody.get("model/nothing", { authorization: "Bearer lit_wrong" }), 401);
    const { id, key } = await admin.model("res.user.api_key").issue("Script");
    const cookie = `tryton_session=${atob(admin.authorization.slice(8))}`;
    const logins = [`Basic ${btoa(`admin:${PASSWORD}`)}`, `Bearer ${key}`];
    for (const headers of [{ cookie }, ...logins.map((authorization) => ({ authorization }))]) {
      same((await anybody.get(list, headers)).status, 200);
    }
    await problem(anybody.post(ORDERS, {}, { cookie, "sec-fetch-site": "cross-site" }), 403);
    await admin.model("res.user.api_key").delete([id]);
    await problem(anybody.get(list, { authorization: `Bearer ${key}` }), 401);
    const guess = () => anybody.get(list, { authorization: `Basic ${btoa("nobody:guess")}` });
    for (let tries = 0; tries < 5; tries++) await problem(guess(), 401);
    await problem(guess(), 429);
  });

  test("rights, rules and hidden fields hold", async () => {
    const order = await make(ORDERS, { name: "Secret", discount: 7 });
    const onRecord = () => [
      clerk.get(order),
      clerk.put(order, { name: "Mine" }),
      clerk.delete(order),
      clerk.post(`${order}/send`),
    ];
    const forbidden = (answers) => Promise.all(answers.map((answer) => problem(answer, 403)));
    const modes = (flag) =>
      Object.fromEntries(
        ["read", "write", "create", "delete"].map((mode) => [`perm_${mode}`, flag]),
      );
    const model = "shop.order";
    await forbidden([clerk.post(`${order}/approve`)]);
    await during(
      "ir.model.access",
      { model, ...modes(false) },
      () =>
        forbidden([
          ...onRecord(),
          clerk.get(ORDERS),
          clerk.post(ORDERS),
          clerk.delete(`${ORDERS}/999`),
        ]),
    );
    await during("ir.model.access", { model, ...modes(false), perm_create: true }, async () => {
      same(Object.keys((await clerk.post(ORDERS, { name: "Blind" })).body), ["id"]);
      await forbidden([clerk.post(`${ORDERS}?f=name`, { name: "Blind" })]);
      same(await count("Blind"), 1);
    });
    const rules = [["create", [{ domain: new PYSONEncoder().encode([["name", "!=", "Secret"]]) }]]];
    const rule = { name: "Rule", model, global_p: true, ...modes(true), rules };
    await during("ir.rule.group", rule, async () => {
      await forbidden(onRecord());
      same((await clerk.get(`${ORDERS}?d=${plain([["name", "=", "Secret"]])}`)).body, []);
    });
    await during(
      "ir.model.field.access",
      { model, field: "discount", ...modes(false) },
      async () => {
        const { body } = await clerk.get(order);
        same([body.name, "discount" in body], ["Secret", false]);
        await forbidden([
          clerk.get(`${order}?f=discount`),
          clerk.get(`${ORDERS}?d=${plain([["discount", "=", 7]])}`),
          clerk.get("model/shop.line?f=order.discount"),
          clerk.put(order, { discount: 1 }),
        ]);
      },
    );
  });

  test("bad input is the caller's fault", async () => {
    const queries = [
      ...["d=%%%", "d=[", "d=gA", "d=[[1]]", "d=MQ", "o=[1]", 'o=[["x","ASC"]]', "s=-1", "s=1.5"],
      ...["p=99999999999", "f=nothing", "f=", "f=name.x", "f=%00", "f=__proto__", "f=category."],
      `d=${"[".repeat(500)}${"]".repeat(500)}`,
      `d=${plain([["launched", "=", "2023-02-29"]])}`,
    ];
    for (const query of queries) await problem(rest.get(`${PRODUCTS}?${query}`), 400);
    const bodies = [
      ...["{", "[]", "1", '{"name":"\\u0000"}', '{"__proto__":{}}', '{"__class__":"date"}'],
      ...[{ id: 1 }, { price: "x" }, { picture: "*" }, { shelves: [1] }, { category: { id: 1 } }],
    ];
    for (const body of bodies) await problem(rest.post(PRODUCTS, body), 400);
    for (const body of [{}, { values: 1, fields: [] }, { values: {}, fields: ["x"] }]) {
      await problem(rest.post(`${PRODUCTS}/on_change`, body), 400);
    }
    for (const body of [{ model: 1 }, { model: "x" }, { model: "library.book", ids: "1" }]) {
      await problem(rest.post(WIZARD, body), 400);
    }
    const headers = [["x-tryton-context", "[]"], ["idempotency-key", "k".repeat(256)]];
    for (const [name, value] of headers) {
      await problem(rest.post(ORDERS, {}, { [name]: value }), 400);
    }
    const absent = ["x", "model/x", "model/%ff", `${ORDERS}/x`, `${ORDERS}/${"9".repeat(400)}`];
    for (const address of absent) await problem(rest.get(address), 404);
    await problem(rest.post("wizard/constructor"), 404);
    await problem(rest.get("model/library.book.create_exemplaries.parameters"), 404);
    await problem(rest.put(ORDERS), 405);
    await problem(rest.post(ORDERS, {}, { "content-length": "99999999" }), 413);
    await problem(rest.post(PRODUCTS, {}), 422, /Name/);
  });
});

Deno.test("a REST read is one round trip and one line of the log", async () => {
  await using proxy = await Proxy.open(await migratedDatabase());
  await using site = await Site.open(undefined, { DATABASE_POOL: "1" }, proxy.url);
  const { books } = await shelf(site.admin, 3);
  for (const tail of ["", "?s=2&f=title&f=author.name", `/${books[0]}`]) {
    const get = async () =>
      same((await restOf(site.admin).get(`model/library.book${tail}`)).status, 200);
    await get();
    site.log.length = 0;
    same(await proxy.count(get), 1);
    same(site.log.map(({ user, round_trips }) => [user, round_trips]), [[site.admin.id, 1]]);
  }
});

Deno.test("REST answers 503 while the database is away", async () => {
  const proxy = await Proxy.open(await migratedDatabase());
  await using site = await Site.open(undefined, {}, proxy.url);
  await proxy[Symbol.asyncDispose]();
  const answer = await restOf(site.admin).get("model/library.book");
  await problem(answer, 503);
  same(answer.headers["retry-after"], "1");
});
