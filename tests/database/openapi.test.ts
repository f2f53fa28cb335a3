import assert from "node:assert/strict";
import { addFormats, Ajv2020, Validator } from "../tools/openapi.ts";
import { modules } from "../../modules/mod.ts";
import { kinds } from "../support/kinds.ts";
import { shelf } from "../support/library.ts";
import { restOf } from "../support/rest.ts";
import { same } from "../support/same.ts";
import { shop } from "../support/shop.ts";
import { suite } from "../support/site.ts";

const documentOf = async (client) => await (await client.request("/main/openapi.json")).json();

async function assertValid(document) {
  const validator = new Validator();
  same(await validator.validate(structuredClone(document)), { valid: true });
  // Throws for a reference that leads nowhere.
  validator.resolveRefs();
  const ids = Object.values(document.paths).flatMap(Object.values).map((each) => each.operationId);
  same(new Set(ids).size, ids.length);
}

/** Sends requests, and holds both them and their answers to the document. */
function checkedBy(document, client) {
  const ajv = addFormats(new Ajv2020({ strict: false })).addSchema(document, "api");
  const check = (value, ...place) => {
    const pointer = place.map((key) => encodeURIComponent(`${key}`.replaceAll("/", "~1"))).join(
      "/",
    );
    const validate = ajv.getSchema(`api#/${pointer}/schema`);
    assert(validate(value), `${place.join(" ")}: ${JSON.stringify(validate.errors)}`);
  };
  return async (method, address, body?) => {
    const path = `/${address.split("?")[0].replace(/\/\d+/, "/{id}")}`;
    const { status, headers, body: answer } = await restOf(client)[method](address, body);
    const operation = ["paths", path, method];
    const place = status < 400
      ? [...operation, "responses", status]
      : ["components", "responses", "Problem"];
    if (body) check(body, ...operation, "requestBody", "content", "application/json");
    check(answer, ...place, "content", headers["content-type"]);
    return answer;
  };
}

suite("OpenAPI", [shop, kinds, ...modules], async (test, site) => {
  const { admin } = site;
  const { books, editor } = await shelf(admin);
  const document = await documentOf(admin);
  const send = checkedBy(document, admin);

  test("the document is valid OpenAPI 3.1", async () => {
    await assertValid(document);
    assert(document.paths["/report/library.book/{id}"].get);
    const { schema } =
      document.paths["/model/shop.product"].post.requestBody.content["application/json"];
    same(schema.required, ["name"]);
  });

  test("requests and their answers fit it", async () => {
    const { id: product } = await send("post", "model/shop.product", {
      name: "Tea",
      price: "-5.10",
      weight: 1.5,
      size: "s",
      launched: "2024-02-29",
      checked: "2024-03-01T10:00:00Z",
      picture: "AP+A",
    });
    const { id } = await send("post", "model/shop.order", { lines: [["create", [{ product }]]] });
    await send("put", `model/shop.order/${id}?f=lines.product.price`, { name: null });
    same((await send("post", `model/shop.order/${id}/send`)).state, "sent");
    same((await send("post", `model/shop.order/${id}/finish`)).status, 422);
    const guest = { arrives: "18:30", stays: "-PT1.5S", diet: ["nuts"], wishes: { pillows: 1 } };
    assert((await send("post", "model/kinds.guest", guest)).id);
    await send("post", "model/library.book/on_change", { values: { editor }, fields: ["editor"] });
    const wizard = "wizard/library.book.create_exemplaries";
    const started = await send("post", wizard, { model: "library.book", ids: books });
    same((await send("post", `${wizard}/${started.id}/end`, {})).view, null);
  });

  test("every field of every model is answered as it is described", async () => {
    const described = Object.entries(document.components.schemas)
      .filter(([name]) => name.startsWith("record."));
    assert(described.length > 30);
    for (const [name, { properties }] of described) {
      const fields = Object.keys(properties).map((field) => `f=${field}`).join("&");
      const records = await send("get", `model/${name.slice("record.".length)}?s=20&${fields}`);
      assert(Array.isArray(records), `${name}: ${records.detail}`);
    }
  });

  test("it shows only what the caller may use", async () => {
    same((await site.visitor.request("/main/openapi.json")).status, 401);
    const none = { perm_read: false, perm_write: false, perm_create: false, perm_delete: false };
    await admin.model("ir.model.access").create([
      { model: "library.book", ...none },
      { model: "shop.order", ...none, perm_read: true },
    ]);
    await admin.model("ir.model.field.access").make({
      model: "shop.product",
      field: "price",
      ...none,
    });
    const clerks = await documentOf(await admin.newUser());
    await assertValid(clerks);
    const { paths, components: { schemas } } = clerks;
    const offered = (pattern) =>
      Object.entries(paths).filter(([path]) => pattern.test(path)).flatMap(([, methods]) =>
        Object.keys(methods)
      );
    same(offered(/\/library\.book(\/|$|\.create_exemplaries($|\/))/), []);
    same(offered(/\/shop\.order(\/|$)/), ["get", "get", "get"]);
    same(schemas["record.library.book"], undefined);
    for (const name of ["record.shop.product", "values.shop.product"]) {
      same(["name", "price"].map((field) => field in schemas[name].properties), [true, false]);
    }
  });
});
