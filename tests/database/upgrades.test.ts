import assert from "node:assert/strict";
import {
  Decimal,
  defineModel,
  defineModule,
  fields,
  group,
  menu,
  record,
  sql,
  unique,
  view,
  windowAction,
} from "littoral";
import { namesModel } from "../../lib/migrate/schema/mentions.ts";
import { pathOf, storedFields, storedModels } from "../../lib/migrate/schema/stored.ts";
import { inDependencyOrder, Registry } from "../../lib/registry/registry.ts";
import { res } from "../../modules/res/mod.ts";
import { refused } from "../support/client.ts";
import { newDatabase } from "../support/database.ts";
import { day } from "../support/library.ts";
import { same } from "../support/same.ts";
import { migratedDatabase, Site } from "../support/site.ts";

const FIRST = {
  name: fields.char("Name", { required: true }),
  legs: fields.integer("Legs"),
  ratio: fields.float("Ratio"),
  weight: fields.numeric("Weight"),
  born: fields.date("Born"),
  keeper: fields.many2one("res.group", "Keeper", { required: true }),
};

/** A version of one module. A field given as undefined is removed. */
function zoo(changed = {}, { model = "zoo.animal", options = {}, models = [], ...parts } = {}) {
  const declared = Object.fromEntries(
    Object.entries({ ...FIRST, ...changed }).filter(([, field]) => field),
  );
  return defineModule({
    name: "zoo",
    depends: [res],
    models: [defineModel(model, { string: "Animal", fields: declared, ...options }), ...models],
    ...parts,
  });
}

const ANIMALS = [
  {
    name: "Ant",
    legs: 6,
    ratio: 0.1 + 0.2,
    weight: new Decimal("0.0050"),
    born: day("2026-05-01"),
    keeper: 1,
  },
  { name: "Eel", legs: 0, ratio: null, weight: new Decimal("3.25"), born: null, keeper: 1 },
];

/** A filled database, and a way to bring another version of the code to it. */
async function filled(first = zoo()) {
  const old = await Site.open([first]);
  const ids = await old.admin.model("zoo.animal").create(ANIMALS);
  const sites = [old];
  return {
    old,
    ids,
    deploy(...modules) {
      const site = new Site(old.url, modules);
      site.admin = site.serving(old.admin);
      return sites.push(site), site;
    },
    [Symbol.asyncDispose]: () => Promise.all(sites.map((site) => site.app.close())),
  };
}

Deno.test("a filled database goes through a changed module with every value", async () => {
  await using scene = await filled();
  const { old, ids } = scene;
  await old.admin.model("ir.model.field.access").make({ model: "zoo.animal", field: "name" });
  const changes = {
    name: undefined,
    title: fields.char("Title", { required: true, renamedFrom: "name" }),
    keeper: undefined,
    legs: fields.numeric("Legs"),
    ratio: fields.numeric("Ratio"),
    born: fields.datetime("Born"),
    habitat: fields.char("Habitat", { required: true, default: "unknown" }),
    code: fields.char("Code", { required: true }),
  };
  const migrations = [{
    name: "codes",
    after: (env) =>
      env.execute(sql`update littoral.zoo_animal set code = upper(title) || coalesce(code, '')`),
  }];

  const narrowed = scene.deploy(
    zoo({ ...changes, weight: fields.integer("Weight") }, { migrations }),
  );
  await assert.rejects(
    narrowed.migrate(),
    /field zoo.animal.weight: changing it from numeric to integer could lose values. Add a field/,
  );
  await assert.rejects(
    scene.deploy(zoo(changes)).migrate(),
    /Cannot make zoo.animal.code required: .* fill the field in a migration step/,
  );
  const next = scene.deploy(zoo(changes, { migrations }));
  assert(
    (await next.migrate({ dryRun: true })).changes.includes(
      "rename the field zoo.animal.name to title",
    ),
  );
  same(
    await old.admin.model("zoo.animal").read(ids, Object.keys(FIRST)),
    ANIMALS.map((animal, at) => ({ id: ids[at], ...animal })),
  );

  await refused(next.admin.model("zoo.animal").search([]), /run migrate/, 503);
  await next.migrate();
  same((await next.migrate()).changes, []);
  const animals = next.admin.model("zoo.animal");
  same(await animals.one(ids[0], "title", "legs", "ratio", "weight", "born", "habitat", "code"), {
    title: "Ant",
    legs: new Decimal(6),
    ratio: new Decimal("0.30000000000000004"),
    weight: ANIMALS[0].weight,
    born: ANIMALS[0].born.toPlainDateTime(),
    habitat: "unknown",
    code: "ANT",
  });
  await animals.make({ title: "Owl", code: "OWL" });
  same(await next.sql("select keeper from littoral.zoo_animal order by id"), [{ keeper: 1 }, {
    keeper: 1,
  }, { keeper: null }]);
  same(await next.sql("select field from littoral.ir_model_field_access"), [{ field: "title" }]);
  await refused(old.admin.model("zoo.animal").search([]), /does not match this code/, 503);
});

Deno.test("older code keeps serving after a migration that only adds", async () => {
  const form = (more) => view("zoo.animal", "form")`<form><field name="name"/>${more}</form>`;
  await using scene = await filled(zoo({}, { data: form("") }));
  const Cage = defineModel("zoo.cage", { string: "Cage" });
  const data = [
    form('<label name="cage"/><field name="cage"/>'),
    windowAction("zoo.cage", "act_cage", { name: "Cages" }),
    menu("menu_cage", { action: "act_cage" }),
  ];
  const grown = zoo({
    cage: fields.many2one("zoo.cage", "Cage"),
    legs: fields.integer("Legs", { index: true }),
  }, { models: [Cage], data });
  const next = scene.deploy(
    grown,
    defineModule({
      name: "shop",
      depends: [res],
      models: [defineModel("shop.till", { string: "Till" })],
    }),
  );
  await next.migrate();
  for (const site of [scene.old, scene.deploy(zoo({}, { data: form("") }))]) {
    const animals = site.admin.model("zoo.animal");
    await animals.make(ANIMALS[0]);
    same((await animals.fields_view_get()).arch, '<form><field name="name"/></form>');
  }
  assert.match((await next.admin.model("zoo.animal").fields_view_get()).arch, /cage/);
});

Deno.test("a renamed model keeps its records and what points at them", async () => {
  await using scene = await filled();
  await scene.old.admin.model("ir.note").make({ resource: `zoo.animal,${scene.ids[0]}` });
  await scene.old.admin.model("ir.model.access").make({ model: "zoo.animal" });
  const [model] = await scene.old.admin.model("ir.model").search([["name", "=", "zoo.animal"]]);
  const template = await scene.old.admin.model("ir.email.template").make({ name: "Hi", model });
  const next = scene.deploy(
    zoo({}, { model: "zoo.beast", options: { renamedFrom: "zoo.animal" } }),
  );
  await next.migrate();
  same([
    await next.admin.model("zoo.beast").one(scene.ids[0], "name"),
    (await next.admin.model("zoo.beast").resources(scene.ids[0])).note_count,
  ], ["Ant", 1]);
  same((await next.admin.model("zoo.beast").view_toolbar_get()).emails, [{
    id: template,
    name: "Hi",
  }]);
  await refused((await next.admin.newUser()).model("zoo.beast").search([]), /may not read/);
});

Deno.test("no stored text is left with the former name of a model", async (t) => {
  const version = (animal: string, filter: string, sign: string, isRenamed = false) => {
    const from = (renamedFrom: string) => isRenamed ? { renamedFrom } : {};
    const Animal = defineModel(animal, {
      string: "Animal",
      fields: { name: fields.char("Name") },
      ...from("zoo.animal"),
    });
    Animal.button("feed", { string: "Feed" }, () => {});
    Animal.job("count_all", "Count", () => {});
    const Filter = defineModel(filter, { string: "Filter", kind: "form", ...from("zoo.filter") });
    const Sign = defineModel(sign, {
      string: "Sign",
      history: true,
      fields: {
        [isRenamed ? "subject" : "about"]: fields.reference("About", from("about")),
        star: fields.property(fields.reference("Star")),
      },
      ...from("zoo.sign"),
    });
    return defineModule({ name: "zoo", depends: [res], models: [Animal, Filter, Sign] });
  };
  await using old = await Site.open([version("zoo.animal", "zoo.filter", "zoo.sign")]);
  const make = (model: string, values: object) => old.admin.model(model).make(values);
  const ant = `zoo.animal,${await make("zoo.animal", { name: "Ant" })}`;
  const sign = await make("zoo.sign", { about: ant, star: ant });
  await make("ir.export", { name: "All", resource: "zoo.animal" });
  await make("ir.action.act_window", {
    name: "Animals",
    res_model: "zoo.animal",
    context_model: "zoo.filter",
  });
  const cron = await make("ir.cron", { method: "zoo.animal|count_all" });
  const [button] = await old.admin.model("ir.model.button").search([["name", "=", "feed"]]);
  await make("ir.model.button-res.group", { button, group: 1 });
  await old.sql(`
    with notified as (
      insert into littoral.res_notification ("user", model) values (1, 'zoo.animal')
    ), queued as (
      insert into littoral.ir_queue (model, method, state) values ('zoo.animal', 'feed', 'failed')
    )
    insert into littoral.ir_trigger (name, model, condition, limit_number, action)
    select 'Feed', id, 'true', 0, 'zoo.animal|feed' from littoral.ir_model where name = 'zoo.animal'`);
  const renamed = version("zoo.beast", "zoo.sieve", "zoo.board", true);
  await using next = new Site(old.url, [renamed]);
  await next.migrate();
  next.admin = next.serving(old.admin);

  await t.step("in any table", async () => {
    const holding = await next.sql(`
      select tablename::text from pg_tables
      where schemaname = 'littoral' and query_to_xml(
        format('select * from littoral.%I', tablename), true, false, ''
      )::text ~ 'zoo[.](animal|filter|sign)'`);
    same(holding, []);
    const star = ant.replace("animal", "beast");
    const board = next.admin.model("zoo.board");
    same([await board.one(sign, "subject"), await board.one(sign, "star")], [star, star]);
    same(await next.admin.model("ir.cron").one(cron, "method"), "zoo.beast|count_all");
    same(await next.admin.model("ir.model.button").one(button, "groups"), [1]);
    same((await next.migrate()).changes, []);
  });

  await t.step("and a field of the framework that may name one is followed, or listed here", () => {
    const unfollowed = storedModels(new Registry(inDependencyOrder([res]))).flatMap(storedFields)
      .filter(({ type }) => type.column === "text")
      .filter(({ name, string, help, selection }) =>
        typeof selection === "string" || /model|method|action|resource/i.test(name + string + help)
      )
      .filter((field) => !namesModel(field));
    same(unfollowed.map(pathOf).sort(), [
      "ir.action.wizard.wiz_name",
      "ir.email.template.recipients",
      "ir.email.template.recipients_hidden",
      "ir.email.template.recipients_secondary",
      "ir.model.field.access.field",
      "ir.property.field",
      "ir.queue.method",
      "ir.translation.lang",
    ]);
  });
});

Deno.test("what stored values do not allow is refused, with the way out", async () => {
  await using scene = await filled();
  const cases = [
    [
      zoo({}, { options: { constraints: { alone: unique(["keeper"], "") } } }),
      /Cannot add the index zoo_animal_alone .* duplicated. Mend/,
    ],
    [
      zoo({ keeper: fields.many2one("res.user", "Keeper") }),
      /pointing it at res.user could lose values/,
    ],
    [
      zoo({ legs: undefined, born: fields.integer("Born", { renamedFrom: "legs" }) }),
      /both its column and "legs" exist/,
    ],
    [res, /module zoo is active in the database, but not in the app. .* deactivate zoo/],
  ];
  for (const [module, message] of cases) {
    await assert.rejects(scene.deploy(module).migrate(), message);
  }
  await scene.deploy(res).migrate({ deactivate: ["zoo"] });
  await refused(scene.deploy(zoo()).admin.model("zoo.animal").search([]), /not offered/, 403);
  await scene.old.migrate({ activate: ["zoo"] });
  same(await scene.old.admin.model("zoo.animal").search([]), scene.ids);
  await scene.old.sql("update littoral.littoral_state set format = 99");
  await assert.rejects(scene.old.migrate(), /storage format 99.* Upgrade Littoral/);
});

Deno.test("declared records are updated and retired, but users' changes and records stay", async () => {
  const animal = (id, values, options) =>
    record("zoo.animal", id, { keeper: 1, ...values }, options);
  const entry = (
    id,
  ) => [
    windowAction("zoo.animal", `act_${id}`, { name: id }),
    menu(`menu_${id}`, { action: `act_${id}` }),
  ];
  await using scene = await filled(zoo({}, {
    data: [
      animal("cat", { name: "Cat", legs: 4 }),
      animal("dog", { name: "Dog" }, { noupdate: true }),
      animal("yak", { name: "Yak" }),
      entry("old"),
    ],
  }));
  const next = scene.deploy(
    zoo({}, {
      data: [
        animal("cat", { name: "Lion" }),
        animal("dog", { name: "Wolf" }, { noupdate: true }),
        entry("new"),
      ],
    }),
  );
  await next.migrate();
  same(
    await next.sql("select name, legs from littoral.zoo_animal order by id limit 3"),
    ["Lion", "Dog", "Yak"].map((name) => ({ name, legs: null })),
  );
  for (const model of ["ir.ui.menu", "ir.action"]) {
    same(
      (await next.admin.model(model).search_read([["name", "in", ["old", "new"]]], 0, null, null, [
        "name",
      ])).map(({ name }) => name),
      ["new"],
    );
  }
  const animals = next.admin.model("zoo.animal");
  await animals.delete(await animals.search([["name", "in", ["Lion", "Dog"]]]));
  same((await next.migrate()).changes, ["create the record zoo.cat"]);
});

Deno.test("two migrations at once take turns", async () => {
  const url = await newDatabase();
  await using first = new Site(url, [zoo()]);
  await using second = new Site(url, [zoo()]);
  const reports = await Promise.all([first.migrate(), second.migrate()]);
  same(reports.map(({ isNew, changes }) => [isNew, changes.length > 0]).sort(), [[false, false], [
    true,
    true,
  ]]);
});

Deno.test("a change to another module's record is undone when it is no longer declared", async () => {
  const url = await migratedDatabase([res]);
  const base = zoo({}, { data: record("ir.ui.menu", "menu_zoo", { name: "Zoo" }) });
  async function menuWith(change) {
    const data = change ? record("ir.ui.menu", "zoo.menu_zoo", change) : [];
    await using site = await Site.open(
      [defineModule({ name: "park", depends: [base], data })],
      {},
      url,
    );
    const [{ name, active }] = await site.sql("select * from littoral.ir_ui_menu order by id desc");
    return [name, active];
  }
  same(await menuWith({ name: "Park", active: false }), ["Park", false]);
  same(await menuWith({ name: "Park" }), ["Park", true]);
  same(await menuWith(), ["Zoo", true]);
});

Deno.test("a module that is activated again takes up its groups and sequences", async () => {
  const data = [
    group("group_keepers", "Keepers"),
    record("ir.sequence", "tags", { name: "Tags" }, { noupdate: true }),
  ];
  await using site = await Site.open([zoo({}, { data })]);
  const declared = () =>
    site.sql(`select id, active from littoral.res_group where name = 'Keepers'
      union all select id, true from littoral.ir_sequence where name = 'Tags'`);
  const before = await declared();
  for (let round = 0; round < 2; round++) {
    await site.migrate({ deactivate: ["zoo"] });
    same((await declared())[0].active, false);
    same((await site.migrate()).changes, []);
    await site.migrate({ activate: ["zoo"] });
    same(await declared(), before);
  }
});

Deno.test("a default that breaks its field is refused, and a rename of nothing is told", async () => {
  await using scene = await filled();
  const adding = (code) => scene.deploy(zoo({ code })).migrate({ dryRun: true });
  await assert.rejects(
    adding(fields.char("Code", { size: 2, default: "long" })),
    /its default does not fit.* is longer than 2/,
  );
  await assert.rejects(
    adding(fields.selection([["a", "A"]], "Code", { default: "b" })),
    /zoo.animal.code.*default is not one of its choices/,
  );
  const { changes } = await adding(fields.char("Code", { renamedFrom: "kode" }));
  assert.match(changes.join(), /no "kode" is there to rename/);
});
