import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import { defineModel, defineModule, fields } from "littoral";
import { encodeXmlValue } from "../../lib/wire/xml-rpc-answer.ts";
import { res } from "../../modules/res/mod.ts";
import { refused } from "../support/client.ts";
import { Restrictions } from "../support/restrictions.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";

const Jar = defineModel("larder.jar", {
  fields: {
    name: fields.char("Name", { size: 9 }),
    notes: fields.text("Notes"),
    photo: fields.binary("Photo"),
    label: fields.binary("Label"),
  },
});

suite(
  "large files",
  [defineModule({ name: "larder", depends: [res], models: [Jar] })],
  (test, site) => {
    const jars = site.admin.model("larder.jar");
    const [small, middling, large] = [1_000, 200_000, 1_500_001].map((size) =>
      new Uint8Array(randomBytes(size))
    );
    const base64 = (bytes) => Buffer.from(bytes).toString("base64");
    const stored = async (ids) =>
      (await jars.read(ids, ["photo", "label"])).flatMap(({ photo, label }) => [photo, label]).map((
        bytes,
      ) => bytes && base64(bytes));

    test("several in one call each reach their own place, or none does", async () => {
      const ids = await jars.create([{ photo: large, label: middling }, { label: large }, {
        photo: small,
      }]);
      assert.deepEqual(
        await stored(ids),
        [large, middling, null, large, small, null].map((bytes) => bytes && base64(bytes)),
      );
      await jars.write([ids[0]], { photo: middling }, [ids[1]], { photo: large });
      await refused(jars.write(ids, { photo: large, name: "Far too long" }), /Name/);
      assert.deepEqual(
        await stored(ids),
        [middling, middling, large, large, small, null].map((bytes) => bytes && base64(bytes)),
      );
    });

    test("a text that looks like one stays a text", async () => {
      assert(await jars.one(await jars.make({ notes: base64(large) }), "notes") === base64(large));
    });

    test("XML-RPC takes one in lines, and gives it back", async () => {
      const call = async (method, ...params) => {
        const spelled = params.map((each) => `<param>${encodeXmlValue(each)}</param>`).join("");
        const body =
          `<methodCall><methodName>model.larder.jar.${method}</methodName><params>${spelled}</params></methodCall>`;
        const inLines = body.replace(
          /(?<=<base64>)[^<]+/,
          (digits) => digits.replace(/.{76}/g, "$&\n"),
        );
        return await (await site.admin.request("/main/rpc/", {
          method: "POST",
          headers: { "content-type": "text/xml" },
          body: inLines,
        })).text();
      };
      const id = await jars.make();
      await call("write", [id], { photo: large }, {});
      assert(
        (await call("read", [id], ["photo"], {})).includes(`<base64>${base64(large)}</base64>`),
      );
    });

    test("REST passes over one that comes back unchanged from a user who may not write it", async () => {
      const ids = await jars.create([small, middling, large].map((photo) => ({ photo })));
      const user = await site.admin.newUser();
      await using restrictions = new Restrictions(site.admin);
      await restrictions.field("larder.jar", "photo", "r");
      for (const id of ids) {
        const address = `/main/rest/model/larder.jar/${id}`;
        const put = async (record) =>
          (await user.request(address, { method: "PUT", body: JSON.stringify(record) })).status;
        const record = await (await user.request(`${address}?f=photo`)).json();
        same([await put({ ...record, name: "Jam" }), await put({ photo: `AAAA${record.photo}` })], [
          200,
          403,
        ]);
      }
    });
  },
);
