import assert from "node:assert/strict";
import { defineModel, defineModule, extendModel, fields, record, ref, sql } from "littoral";
import { res } from "../../modules/res/mod.ts";
import { refused } from "../support/client.ts";
import { tablesHolding } from "../support/database.ts";
import { same } from "../support/same.ts";
import { Site } from "../support/site.ts";

const FIRST = {
  name: fields.char("Name"),
  legs: fields.integer("Legs"),
  friend: fields.reference("Friend"),
  keeper: fields.many2one("res.group", "Keeper"),
};

/** A version of one module. A field given as undefined is removed. */
function zoo(
  changed = {},
  { model = "zoo.animal", history = true, options = {}, models = [], ...parts } = {},
) {
  const meals = fields.one2many("zoo.meal", "animal", "Meals");
  const declared = Object.entries({ ...FIRST, meals, ...changed }).filter(([, field]) => field);
  const animal = fields.many2one(model, "Animal", { required: true, ondelete: "CASCADE" });
  return defineModule({
    name: "zoo",
    depends: [res],
    models: [
      defineModel(model, {
        string: "Animal",
        history,
        fields: Object.fromEntries(declared),
        ...options,
      }),
      defineModel("zoo.meal", {
        string: "Meal",
        history,
        fields: { animal, name: fields.char("Name") },
      }),
      ...models,
    ],
    ...parts,
  });
}

/** One database, and the code that serves it now. */
class Zoo {
  model = "zoo.animal";

  constructor(public site: Site) {}

  static async open(first = zoo()): Promise<Zoo> {
    return new Zoo(await Site.open([first]));
  }

  get animals() {
    return this.site.admin.model(this.model);
  }

  async deploy(module, options = {}) {
    const former = this.site;
    this.site = new Site(former.url, [module]);
    this.site.admin = this.site.serving(former.admin);
    await former.app.close();
    await this.site.migrate(options);
    same((await this.site.migrate()).changes, []);
  }

  /** Oldest first. */
  async moments(id) {
    return (await this.animals.history_revisions([id])).map(([moment]) => moment).reverse();
  }

  /** Some fields in each version of a record, with null for a deletion. */
  async versions(id, ...names) {
    return await Promise.all((await this.moments(id)).map(async (_datetime) => {
      const [found] = await this.site.admin.withContext({ _datetime }).model(this.model)
        .search_read([["id", "=", id]], 0, null, null, names);
      return found ? names.flatMap((name) => [found[name]].flat()).map(String).join(" ") : null;
    }));
  }

  [Symbol.asyncDispose]() {
    return this.site.app.close();
  }
}

Deno.test("history is turned on for records that exist, by an extension, and off and on again", async () => {
  const plain = zoo({}, { history: false });
  const archive = defineModule({
    name: "archive",
    depends: [plain],
    models: ["zoo.animal", "zoo.meal"].map((name) => extendModel(name, { history: true })),
  });
  await using scene = await Zoo.open(plain);
  const [ant, bee, cat] = await scene.animals.create(
    ["Ant", "Bee", "Cat"].map((name) => ({ name, meals: [["create", [{ name: `For ${name}` }]]] })),
  );
  await scene.site.sql(
    "update littoral.zoo_meal set create_date = create_date + interval '1 minute' where id = 2",
  );
  await scene.deploy(archive);
  same(await scene.moments(ant), [await scene.animals.one(ant, "create_date")]);
  same([await scene.versions(ant, "name", "meals"), await scene.versions(bee, "name", "meals")], [[
    "Ant 1",
  ], ["Bee"]]);
  await scene.animals.write([ant], { name: "Emmet" }, [cat], { name: "Puss" });

  await scene.deploy(plain, { deactivate: ["archive"] });
  await refused(scene.animals.history_revisions([ant]), /keeps no history/);
  await scene.animals.write([ant], { name: "Pismire" });
  await scene.animals.delete([bee]);
  await scene.site.admin.model("zoo.meal").delete([3]);
  const dog = await scene.animals.make({ name: "Dog" });
  await scene.site.run((env) => env.model("zoo.animal").forget([cat]));
  same(await tablesHolding(scene.site.url, "For Cat"), []);

  await scene.deploy(
    zoo({ name: undefined, title: fields.char("Title", { renamedFrom: "name" }) }, {
      history: false,
    }),
  );
  await scene.deploy(zoo({ name: undefined, title: fields.char("Title") }));
  same(await Promise.all([ant, bee, cat, dog].map((id) => scene.versions(id, "title"))), [
    ["Ant", "Emmet", "Pismire"],
    ["Bee", null],
    ["Puss"],
    ["Dog"],
  ]);
});

Deno.test("versions go through later migrations", async (t) => {
  await using scene = await Zoo.open();
  const [ant, eel] = await scene.animals.create([{ name: "Ant", legs: 6, keeper: 1 }, {
    name: "Eel",
    legs: 0,
  }]);
  await scene.animals.write([ant], { friend: `zoo.animal,${ant}` });
  await scene.animals.write([ant], { name: "Emmet", legs: 5, keeper: null });
  await scene.animals.delete([eel]);
  let changed = {
    name: undefined,
    title: fields.char("Title", { renamedFrom: "name" }),
    legs: fields.numeric("Legs"),
  };

  await t.step("a renamed and a widened field keep their past", async () => {
    await scene.deploy(zoo(changed));
    same(await scene.versions(ant, "title", "legs"), ["Ant 6", "Ant 6", "Emmet 5"]);
    same(await scene.versions(eel, "title", "legs"), ["Eel 0", null]);
  });

  await t.step("a new field has always had what the migration gave it", async () => {
    changed = {
      ...changed,
      home: fields.char("Home", { required: true, default: "Hill" }),
      diet: fields.char("Diet", { default: () => "Leaves" }),
      code: fields.char("Code"),
    };
    const after = (env) => env.execute(sql`update littoral.zoo_animal set code = upper(title)`);
    await scene.deploy(zoo(changed, { migrations: [{ name: "codes", after }] }));
    same(await scene.versions(ant, "home", "diet", "code"), Array(3).fill("Hill Leaves EMMET"));
    await scene.animals.write([ant], { home: "Nest" });
    same(await scene.versions(ant, "home"), ["Hill", "Hill", "Hill", "Nest"]);
  });

  await t.step(
    "a record comes back with the default of a field that has become required",
    async () => {
      const [created] = await scene.moments(eel);
      await scene.site.run((env) => env.model("zoo.animal").restore([eel], created));
      same(await scene.animals.one(eel, "title", "home"), { title: "Eel", home: "Hill" });
    },
  );

  await t.step("a removed field keeps its past for its return", async () => {
    await scene.deploy(zoo({ ...changed, legs: undefined }));
    await scene.animals.write([ant], { home: "Wood" });
    await scene.deploy(zoo(changed));
    same((await scene.versions(ant, "legs")).slice(0, 3), ["6", "6", "5"]);
    same((await scene.versions(ant, "legs", "home")).at(-1), "5 Wood");
  });

  await t.step("a renamed model keeps its past, in which references follow it", async () => {
    const before = await scene.moments(ant);
    scene.model = "zoo.beast";
    await scene.deploy(
      zoo(changed, { model: "zoo.beast", options: { renamedFrom: "zoo.animal" } }),
    );
    same(await scene.moments(ant), before);
    same((await scene.versions(ant, "title", "friend"))[1], `Ant zoo.beast,${ant}`);
    await scene.animals.write([ant], { title: "Beast" });
    same((await scene.versions(ant, "title")).slice(-2), ["Emmet", "Beast"]);
  });

  await t.step(
    "a link to another model, or a converted column, does not show the old values",
    async () => {
      const before = async (env) => {
        await env.execute(
          sql`alter table littoral.zoo_beast alter code type integer using length(code)`,
        );
        await env.execute(sql`update littoral.zoo_beast set code = code + 1`);
      };
      changed = {
        ...changed,
        keeper: fields.many2one("res.user", "Keeper"),
        code: fields.integer("Code"),
      };
      await scene.deploy(
        zoo(changed, { model: "zoo.beast", migrations: [{ name: "lengths", before }] }),
      );
      same((await scene.versions(ant, "keeper", "code"))[0], "null 6");
      assert((await tablesHolding(scene.site.url, "EMMET")).includes("zoo_beast__history"));
    },
  );
});

Deno.test("data steps and declared records have the history that their migration turns on", async () => {
  await using scene = await Zoo.open(zoo({}, { history: false }));
  const [ant, bee] = await scene.animals.create([{ name: "Ant" }, { name: "Bee" }]);
  const Visit = defineModel("zoo.visit", {
    string: "Visit",
    fields: { animal: fields.many2one("zoo.animal", "Animal", { datetimeField: "create_date" }) },
  });
  const visited = [];
  Visit.validate("all", async ([visit]) => void visited.push((await visit.animal).name));
  const after = async (env) => {
    await env.model("zoo.animal").write([ant, bee], { name: "Insect" });
    await env.model("zoo.animal").forget([bee]);
  };
  await scene.deploy(zoo({}, {
    models: [Visit],
    migrations: [{ name: "insects", after }],
    data: [
      record("zoo.animal", "owl", { name: "Owl" }),
      record("zoo.visit", "first", { animal: ref("owl") }),
    ],
  }));
  same([visited, await scene.versions(ant, "name"), await scene.versions(bee, "name")], [["Owl"], [
    "Ant",
    "Insect",
  ], ["Insect"]]);
});

Deno.test("what can keep no history, or name no moment, is refused with its place", async () => {
  const Ask = defineModel("zoo.ask", { string: "Ask", kind: "form", history: true });
  const link = (datetimeField) =>
    zoo({ mate: fields.many2one("zoo.animal", "Mate", { datetimeField }) });
  await using scene = await Zoo.open();
  await assert.rejects(
    scene.deploy(zoo({}, { models: [Ask] })),
    /model zoo.ask: a form can keep no history/,
  );
  await assert.rejects(scene.deploy(link("legs")), /zoo.animal.mate: its datetimeField must be/);
  await assert.rejects(scene.deploy(link("met")), /zoo.animal.mate: it names "met"/);
});
