import assert from "node:assert/strict";
import {
  Button,
  defineModel,
  defineWizard,
  enqueue,
  extendModel,
  fields,
  reportAction,
  StateView,
  Temporal,
  wizardAction,
} from "littoral";
import { refused } from "../support/client.ts";
import { lines, odt, paragraphs } from "../support/documents.ts";
import { D, inFrench, onFirms, roundTrips, staff } from "../support/firms.ts";
import { Folder } from "../support/folder.ts";
import { restOf } from "../support/rest.ts";
import { same } from "../support/same.ts";
import { Site } from "../support/site.ts";

const Template = extendModel("firm.template", {
  fields: {
    note: fields.char("Note"),
    since: fields.scoped("firm", fields.date("Since")),
    listed: fields.scoped("firm", fields.boolean("Listed", { default: true })),
  },
});
Template.onChange("note", ["price"], async (form) => ({ note: String(await form.price) }));
const notePrice = Template.method("note_price", async ([template], env) => {
  await env.model("firm.template").write([template], { note: String(await template.price) });
});
const OPEN = { params: [], access: "read", readonly: false };
Template.method("queue", (templates, env) => enqueue(env, notePrice, templates), OPEN);
Template.method(
  "sum",
  (templates, env) =>
    env.asCaller().model("firm.template").totals([["id", "in", templates.map(({ id }) => id)]], {
      sum: ["price"],
    }),
  OPEN,
);

const Ask = defineModel("branch.ask", {
  string: "Ask",
  kind: "form",
  fields: { price: fields.numeric("Price") },
});
const Reprice = defineWizard("branch.reprice", {
  start: "ask",
  states: { ask: StateView("branch.ask", null, [Button("Close", "end")]) },
});
Reprice.defaults("ask", async (wizard) => ({
  price: await (await wizard.records("firm.template"))[0].price,
}));

Deno.test("values by a key of the context", async (t) => {
  using folder = new Folder();
  const template = folder.write("tag.odt", odt(lines("{{record.price}}")));
  await using site = await Site.open([onFirms({
    models: [Template, Ask],
    wizards: [Reprice],
    data: [
      reportAction("firm.template", "report_tag", { name: "Tag", template }),
      wizardAction(Reprice, "act_reprice", { name: "Reprice", on: ["firm.template"] }),
    ],
  })], { QUEUE_WORKER: "1" });
  const { north, south, nora, sam } = await staff(site);
  const nobody = nora.withContext({ firm: null });
  const [inNorth, inSouth, inNone] = [nora, sam, nobody].map((each) => each.model("firm.template"));
  const everywhere = (id, name, model = "firm.template") =>
    Promise.all([nora, sam, nobody].map((each) => each.model(model).one(id, name)));
  const flour = (values = {}) => inNorth.make({ name: "Flour", ...values });
  const [box, bag] = await nora.model("firm.unit").create([{ name: "box" }, { name: "bag" }]);

  await t.step("a firm reads its own value, else the shared one, else the default", async () => {
    const id = await flour({ method: "average" });
    same(await everywhere(id, "method"), ["average", "fixed", "fixed"]);
    await inNone.write([id], { method: "average", since: "2020-01-31", listed: false });
    await inNorth.write([id], { method: "fixed" });
    same(await everywhere(id, "method"), ["fixed", "average", "average"]);
    same(await everywhere(id, "listed"), [true, false, false]);
    same(await inSouth.one(id, "since"), Temporal.PlainDate.from("2020-01-31"));
  });

  await t.step("an empty value of its own does not fall back", async () => {
    const id = await inNone.make({ name: "Salt", pack: box });
    await inSouth.write([id], { pack: null });
    same(await everywhere(id, "pack"), [box, null, box]);
  });

  await t.step("a value that is not shared needs a firm, and so does its default", async () => {
    const id = await flour({ price: "2.50", variants: [["create", [{}]]] });
    same(await everywhere(id, "price"), [D("2.50"), null, null]);
    await refused(inNone.write([id], { price: "1" }), /"Price".* only for a firm/);
    await refused(inNone.make({ name: "Rye", price: "1" }), /only for a firm/);
    await inNone.write([id], { price: null });
    same(await inNorth.one(id, "price"), D("2.50"));
    const variant = await nobody.model("firm.variant").make({ template: id });
    same(await everywhere(variant, "cost", "firm.variant"), [D(0), D(0), null]);
    same(await everywhere(variant, "price_used", "firm.variant"), [D("2.50"), null, null]);
    same(await nora.model("firm.variant").default_get(["cost", "price"]), { cost: D(0) });
    same(await nobody.model("firm.variant").default_get(["cost", "price"]), {});
  });

  await t.step("values are validated, and a refusal keeps the former one", async () => {
    const id = await flour({ price: "1" });
    await refused(inNorth.write([id], { price: "1.00001" }), /4 decimal places/);
    await refused(inNorth.write([id], { method: null }), /needs a value/);
    await refused(inNorth.write([id], { method: "dear" }), /choices/);
    same(await inNorth.one(id, "price", "method"), { price: D(1), method: "fixed" });
  });

  await t.step("a fallback follows a singleton, but a new record keeps what it got", async () => {
    const early = await flour();
    await nora.model("firm.settings").write([1], { pack: box });
    await sam.model("firm.settings").write([1], { pack: bag });
    same(await everywhere(early, "pack"), [null, bag, null]);
    same(await inNorth.default_get(["pack"], false), { pack: box });
    const late = await flour();
    await nora.model("firm.settings").write([1], { pack: bag });
    same(await inNorth.one(late, "pack"), box);
    await nora.model("firm.settings").delete([1]);
    same(await everywhere(1, "pack", "firm.settings"), [null, bag, null]);
  });

  await t.step(
    "a link is empty once its target is gone, and values go with their record",
    async () => {
      const crate = await nora.model("firm.unit").make({ name: "crate" });
      const id = await flour({ pack: crate });
      await inSouth.write([id], { price: "4" });
      same(await inNorth.search([["pack.name", "=", "crate"]]), [id]);
      await nora.model("firm.unit").delete([crate]);
      same(await inNorth.one(id, "pack"), null);
      await inNorth.delete([id]);
      same(await site.admin.model("ir.property").search([["res", "=", `firm.template,${id}`]]), []);
    },
  );

  await t.step("a copy keeps every firm's values, its lines' too", async () => {
    const id = await flour({ price: "2", variants: [["create", [{ cost: "1" }]]] });
    await inSouth.write([id], { price: "3" });
    const [[plain], [given], [bare]] = [
      await inSouth.copy([id]),
      await inSouth.copy([id], { price: "9" }),
      await inNone.copy([id]),
    ];
    same(await everywhere(plain, "price"), [D(2), D(3), null]);
    same(await everywhere(given, "price"), [D(2), D(9), null]);
    same(await everywhere(bare, "price"), [D(2), D(3), null]);
    const [variant] = await inNorth.one(plain, "variants");
    same(await everywhere(variant, "cost", "firm.variant"), [D(1), D(0), null]);
    await inNone.write([id], { method: "average" });
    same(await everywhere(plain, "method"), ["fixed", "fixed", "fixed"]);
  });

  await t.step("searches, orders and imports go by the firm's values", async () => {
    const ids = [await flour({ price: "10" }), await flour({ price: "9" })];
    await inSouth.write([ids[0]], { price: "1" }, [ids[1]], { price: "2" });
    const sorted = (model) => model.search([["id", "in", ids]], 0, 5, [["price", "ASC"]]);
    same([await sorted(inNorth), await sorted(inSouth)], [ids.toReversed(), ids]);
    same(await inNorth.search([["id", "in", ids], ["price", ">", D("9.5")]]), [ids[0]]);
    await inSouth.import_data(["name", "price"], [["Oats", "7.5"]]);
    const [oats] = await inSouth.search([["name", "=", "Oats"]]);
    same(await everywhere(oats, "price"), [null, D("7.5"), null]);
  });

  await t.step("module code reads several firms in one call", async () => {
    const id = await flour({ price: "2" });
    const prices = await site.run(async (env) => {
      const [here, there] = [north, south].map((firm) =>
        env.withContext({ firm }).model("firm.template")
      );
      const rows = [await here.get(id), await there.get(id)];
      const before = await rows[1].price;
      await there.write([id], { price: "5" });
      return [before, await rows[0].price, await rows[1].price];
    });
    same(prices, [null, D(2), D(5)]);
  });

  await t.step("no route gives another firm's value, whatever the context says", async () => {
    const cheap = await flour({ price: "1" });
    const id = await flour({ price: "777", variants: [["create", [{}]]] });
    await nora.model("firm.settings").write([1], { pack: box });
    const both = [["id", "in", [id, cheap]]];
    const later = Temporal.PlainDateTime.from("2999-01-01");
    /** Each says whether the client has learnt North's value. */
    const tells = (answer) => JSON.stringify(answer).includes("777");
    const routes = {
      read: async (_, model) => tells(await model.read([id], ["price", "variants.price_used"])),
      search: async (_, model) => await model.search_count([["price", "=", D(777)]]) > 0,
      order: async (_, model) => (await model.search(both, 0, 1, [["price", "DESC"]]))[0] === id,
      totals: async (_, model) => tells(await model.sum([id])),
      export: async (_, model) => tells(await model.export_data([id], ["price"])),
      copy: async (_, model) => tells(await model.read(await model.copy([id]), ["price"])),
      on_change: async (_, model) => tells(await model.on_change({ id }, ["note"])),
      formula: async (client) =>
        tells(await client.model("firm.variant").on_change_with({ template: id }, ["price_used"])),
      default_get: async (_, model) => (await model.default_get(["pack"])).pack === box,
      history: async (client) =>
        tells(
          await client.withContext({ _datetime: later }).model("firm.template").one(id, "price"),
        ),
      rest: async (client) => {
        const headers = { "x-tryton-context": JSON.stringify(client.context) };
        return tells((await restOf(client).get(`model/firm.template/${id}?f=price`, headers)).body);
      },
      report: async (client) =>
        tells(paragraphs((await client.call("report.firm.template.execute", [id], {}))[1])),
      wizard: async (client) =>
        tells(await (await client.wizard("branch.reprice", "firm.template", [id])).step()),
      task: async (_, model) => {
        await model.queue([id]);
        await site.app.drain();
        return tells(await model.one(id, "note"));
      },
    };
    const telling = async (client) => {
      const names = [];
      for (const [name, route] of Object.entries(routes)) {
        if (await route(client, client.model("firm.template"))) names.push(name);
      }
      await inNorth.write([id], { note: null });
      return names;
    };
    same(await telling(nora), Object.keys(routes));
    for (const firm of [north, String(north), [north]]) {
      same(await telling(sam.withContext({ firm })), [], JSON.stringify(firm));
    }
    await refused(sam.model("ir.property").search([]), /may not read/);
    const intruder = sam.withContext({ firm: north }).model("firm.template");
    await refused(intruder.write([id], { price: "1" }), /only for a firm/);
    same(
      await site.admin.withContext({ firm: north }).model("firm.template").one(id, "price"),
      D(777),
    );
  });

  await t.step("an administrator's row must name its record", async () => {
    const row = { model: "firm.template", field: "method", value: "average" };
    await refused(site.admin.model("ir.property").make(row), /"Method".* needs a record/);
  });

  await t.step(
    "a list with prices, shown fields, translations and units is one round trip",
    async () => {
      const variants = [["create", Array.from({ length: 80 }, () => ({}))]];
      await flour({ name: "Rice", unit: bag, price: "3", variants });
      const french = (await inFrench(site, nora)).model("firm.variant");
      const names = [
        "rec_name",
        "name",
        "stock",
        "unit.rec_name",
        "price_used",
        "cost",
        "pack.name",
      ];
      const list = () =>
        french.search_read([["name", "=", "Rice"]], 0, 80, [["name", "ASC"]], names);
      same((await list()).length, 80);
      same(await roundTrips(site, list), 1);
      const id = await flour();
      const write = () => inNorth.write([id], { price: "1", method: "fixed", pack: box });
      assert(await roundTrips(site, write) <= 3);
    },
  );
});
