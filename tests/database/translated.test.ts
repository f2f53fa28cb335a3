import assert from "node:assert/strict";
import { defineModel, defineModule, fields, group, rule, sql, treePath, UserError } from "littoral";
import { res } from "../../modules/res/mod.ts";
import { refused } from "../support/client.ts";
import { restOf } from "../support/rest.ts";
import { same } from "../support/same.ts";
import { Site, suite } from "../support/site.ts";

const Course = defineModel("inn.course", {
  string: "Course",
  tree: "parent",
  fields: {
    name: fields.char("Name", { translate: true }),
    parent: fields.many2one("inn.course", "Parent"),
    path: fields.computed(fields.char("Path")),
    dishes: fields.one2many("inn.dish", "course", "Dishes"),
  },
});
Course.compute("path", { sql: (course) => treePath(course, ({ name }) => name) });

const Dish = defineModel("inn.dish", {
  string: "Dish",
  fields: {
    name: fields.char("Name", { required: true, translate: true, size: 20 }),
    story: fields.text("Story", { translate: true, copy: false }),
    price: fields.integer("Price"),
    course: fields.many2one("inn.course", "Course"),
    steps: fields.one2many("inn.step", "dish", "Steps"),
    loud: fields.computed(fields.char("Loud")),
    spaced: fields.computed(fields.char("Spaced")),
  },
});
Dish.compute("loud", { sql: (dish) => sql`upper(${dish.name})`, live: true });
Dish.compute("spaced", { get: ({ name }) => [...name].join(" ") });
Dish.validate(["name"], (dishes) => {
  if (dishes.some(({ name }) => name.includes("!"))) throw new UserError("No shouting.");
});

const Step = defineModel("inn.step", {
  string: "Step",
  fields: {
    dish: fields.many2one("inn.dish", "Dish", { required: true, ondelete: "CASCADE" }),
    name: fields.char("Name", { translate: true }),
  },
});
Step.restrict(() => [["name", "!=", "Cheat"]]);

const inn = defineModule({
  name: "inn",
  depends: [res],
  models: [Course, Dish, Step],
  data: [
    group("group_guests", "Guests"),
    rule("inn.dish", "rule_secret", {
      name: "Not the secret",
      domain: [["name", "!=", "Secret"]],
      for: ["group_guests"],
    }),
  ],
});

suite("translated fields", [inn], async (test, site) => {
  const { admin } = site;
  const clerk = await admin.newUser();
  const guest = await admin.newUser([await site.run((env) => env.ref("inn.group_guests"))]);
  const inLanguage = (language, name = "dish", context = {}) =>
    clerk.withContext({ language, ...context }).model(`inn.${name}`);
  const [en, fr, de] = ["en", "fr", "de"].map((code) => inLanguage(code));
  const doubtful = inLanguage("fr", "dish", { fuzzy_translation: true });
  const names = (id, model = "dish") =>
    Promise.all(["en", "fr", "de"].map((code) => inLanguage(code, model).one(id, "name")));
  const translated = async (model, name, french, values = {}) => {
    const id = await inLanguage("en", model).make({ name, ...values });
    await inLanguage("fr", model).write([id], { name: french });
    return id;
  };
  const rowsOf = (id, name = "inn.dish,name") =>
    admin.model("ir.translation").search_read(
      [["name", "=", name], ["res_id", "=", id]],
      0,
      null,
      [["lang", "ASC"]],
      ["type", "lang", "src", "value", "fuzzy"],
    ).then((rows) => rows.map(({ id: _id, ...row }) => row));

  test("a write in another language is a row of ir.translation, and leaves the column", async () => {
    const id = await en.make({ name: "Soup" });
    await fr.write([id], { name: " Soupe ", story: "D'antan\n", price: 4 });
    same(await names(id), ["Soup", "Soupe", "Soup"]);
    same(await rowsOf(id), [{
      type: "model",
      lang: "fr",
      src: "Soup",
      value: "Soupe",
      fuzzy: false,
    }]);
    same(await site.sql("select name, story, price from littoral.inn_dish where id = $1", id), [
      { name: "Soup", story: null, price: 4 },
    ]);
    same(await fr.one(id, "rec_name", "story", "loud", "spaced"), {
      rec_name: "Soupe",
      story: "D'antan\n",
      loud: "SOUPE",
      spaced: "S o u p e",
    });
    const described = await en.fields_get(["name", "story", "loud"], 0);
    same(["name", "story", "loud"].map((name) => described[name].translate), [true, true, false]);
  });

  test("one write gives each record its own translation, and the last one counts", async () => {
    const [egg, ham] = await en.create([{ name: "Egg" }, { name: "Ham" }]);
    await fr.write([egg, ham], { name: "Plat" }, [egg], { name: "Œuf" });
    same([await fr.one(egg, "name"), await fr.one(ham, "name")], ["Œuf", "Plat"]);
    await refused(fr.write([ham + 1], { name: "Rien" }), /n’existe pas/);
    same(await rowsOf(ham + 1), []);
  });

  test("an empty translation falls back, even in a required field", async () => {
    for (const empty of ["", null]) {
      const id = await translated("dish", "Rice", "Riz");
      await fr.write([id], { name: empty });
      same(await names(id), ["Rice", "Rice", "Rice"]);
    }
  });

  test("a language falls back on its parent, and else on its code without the region", async () => {
    await admin.model("ir.lang").make({ code: "wa", name: "Walloon", parent: "fr" });
    const id = await translated("dish", "Fries", "Frites");
    for (const code of ["wa", "wa_BE", "fr_CH"]) {
      same(await inLanguage(code).one(id, "name"), "Frites");
    }
    await inLanguage("wa").write([id], { name: "Fritches" });
    same([await inLanguage("wa").one(id, "name"), await fr.one(id, "name")], [
      "Fritches",
      "Frites",
    ]);
  });

  test("an unknown language reads the source, and takes no translation", async () => {
    const id = await translated("dish", "Pie", "Tarte");
    for (const code of ["xx", "fr'; --", 7, ["fr"]]) {
      same(await inLanguage(code).one(id, "name"), "Pie");
      await refused(
        inLanguage(code).write([id], { name: "Lost", price: 1 }),
        /There is no language/,
      );
    }
    await refused(
      inLanguage("fr_CH").write([id], { name: "Gâteau" }),
      /La langue "fr_CH" n’existe pas/,
    );
    same([await names(id), await en.one(id, "price")], [["Pie", "Tarte", "Pie"], null]);
    await inLanguage("xx").write([id], { price: 2 });
    await inLanguage("en_NZ").write([id], { name: "Tart" });
    same(await en.one(id, "name", "price"), { name: "Tart", price: 2 });
  });

  test("search, order and names use one value, through relations too", async () => {
    const meal = await translated("course", "Meal", "Repas");
    const starter = await translated("course", "Starter", "Entrée", { parent: meal });
    const main = await translated("course", "Main", "Plat", { parent: meal });
    const apple = await translated("dish", "Apple", "Pomme", { course: starter });
    const cherry = await en.make({ name: "Cherry", course: main });
    const peel = await translated("step", "Peel", "Éplucher", { dish: apple });
    const found = (dishes, clause, order = null) =>
      dishes.search([["id", "in", [apple, cherry]], clause], 0, null, order);

    same(await found(fr, ["name", "in", ["Pomme", "Cherry"]]), [apple, cherry]);
    same(await found(fr, ["name", "!=", "Pomme"]), [cherry]);
    for (
      const [path, operator, french, english] of [
        ["name", "=", "Pomme", "Apple"],
        ["rec_name", "ilike", "pom%", "app%"],
        ["loud", "=", "POMME", "APPLE"],
        ["course", "ilike", "entree", "starter"],
        ["course", "child_of", "Entrée", "Starter"],
        ["course.path", "=", "Repas / Entrée", "Meal / Starter"],
        ["steps.name", "=", "Éplucher", "Peel"],
        ["steps", "where", [["name", "=", "Éplucher"]], [["name", "=", "Peel"]]],
      ]
    ) {
      const matches = (dishes) =>
        Promise.all([french, english].map((text) => found(dishes, [path, operator, text])));
      same([await matches(fr), await matches(en)], [[[apple], []], [[], [apple]]], path);
    }
    for (const path of ["name", "rec_name"]) {
      same(await found(fr, [], [[path, "ASC"]]), [cherry, apple]);
      same(await found(en, [], [[path, "ASC"]]), [apple, cherry]);
    }
    for (const path of ["course", "course.name"]) {
      same(await found(fr, [], [[path, "ASC"]]), [apple, cherry]);
      same(await found(en, [], [[path, "ASC"]]), [cherry, apple]);
    }
    same(await fr.one(apple, "course.rec_name", "steps.name"), {
      "course.": { id: starter, rec_name: "Entrée" },
      "steps.": [{ id: peel, name: "Éplucher" }],
    });
    same(await fr.autocomplete("pomm", [], 5, null), [{
      id: apple,
      name: "Pomme",
      defaults: null,
    }]);
    const totals = await site.run((env) =>
      env.withContext({ language: "fr" }).model("inn.dish").totals([["id", "=", apple]], {
        by: ["name"],
      })
    );
    same(totals, [{ count: 1, name: "Pomme" }]);
  });

  test("a creation in another language fills both, and outlasts the first source", async () => {
    const id = await fr.make({ name: "Pain", steps: [["create", [{ name: "Pétrir" }]]] });
    same(await names(id), ["Pain", "Pain", "Pain"]);
    await fr.write([id], { name: "Pain bis" });
    await en.write([id], { name: "Bread" });
    same(await names(id), ["Bread", "Pain bis", "Bread"]);
    await en.write([id], { name: "Toast" });
    same(await names(id), ["Toast", "Toast", "Toast"]);
    const [step] = await en.one(id, "steps");
    await en.write([id], { steps: [["write", [step], { name: "Knead" }]] });
    same(await names(step, "step"), ["Knead", "Pétrir", "Knead"]);
  });

  test("until then the column follows that language, and is emptied with it", async () => {
    const id = await fr.make({ name: "Riz", story: "Faux" });
    await de.write([id], { name: "Reis", story: "Falsch" });
    await fr.write([id], { name: "Riz blanc", story: "" });
    same(await names(id), ["Riz blanc", "Riz blanc", "Reis"]);
    same([await fr.one(id, "story"), await de.one(id, "story")], ["", ""]);
    for (const name of ["", null]) {
      await refused(fr.write([id], { name }), /doit être renseigné/);
    }
  });

  test("an emptied source drops its translations, and one that was empty keeps them", async () => {
    const id = await translated("dish", "Bun", "Brioche", { story: "Old" });
    await fr.write([id], { story: "Vieux" });
    await en.write([id], { story: null });
    same(await rowsOf(id, "inn.dish,story"), []);
    await fr.write([id], { story: "Neuf" });
    await en.write([id], { story: null });
    same(await fr.one(id, "story"), "Neuf");
  });

  test("a new source makes the translations fuzzy, until each is written again", async () => {
    const id = await translated("dish", "Cake", "Gâteau");
    await de.write([id], { name: "Kuchen", story: "Alt" });
    await en.write([id], { name: "Cake", price: 3 });
    same(await names(id), ["Cake", "Gâteau", "Kuchen"]);
    await en.write([id], { name: "Cheesecake" });
    same(await names(id), ["Cheesecake", "Cheesecake", "Cheesecake"]);
    same(await de.one(id, "story"), "Alt");
    same(await fr.search([["name", "=", "Gâteau"]]), []);
    same(await doubtful.one(id, "name"), "Gâteau");
    same(await doubtful.search([["name", "=", "Gâteau"]]), [id]);
    await fr.write([id], { name: "Gâteau" });
    same((await rowsOf(id)).map(({ lang, src, fuzzy }) => [lang, src, fuzzy]), [
      ["de", "Cake", true],
      ["fr", "Cheesecake", false],
    ]);
  });

  test("the translate dialog's writes make nothing fuzzy", async () => {
    const languages = await clerk.model("ir.lang").search_read(
      [["translatable", "=", true]],
      0,
      null,
      null,
      ["code"],
    );
    assert(["en", "fr", "de"].every((code) => languages.some((each) => each.code === code)));
    const id = await translated("dish", "Lek", "Poireau");
    for (const [code, name] of [["de", "Lauch"], ["en", "Leek"]]) {
      await inLanguage(code, "dish", { fuzzy_translation: false }).write([id], { name });
    }
    same(await names(id), ["Leek", "Poireau", "Lauch"]);
  });

  test("a copy takes the translations along, those of its lines too, in any language", async () => {
    const id = await translated("dish", "Stew", "Ragoût");
    await translated("step", "Stir", "Remuer", { dish: id });
    await fr.write([id], { story: "Unique" });
    for (const dishes of [en, fr, de]) {
      const twins = await dishes.copy([id, id], {});
      for (const twin of twins) {
        same([await names(twin), await fr.one(twin, "story")], [["Stew", "Ragoût", "Stew"], null]);
        same(await names((await en.one(twin, "steps"))[0], "step"), ["Stir", "Remuer", "Stir"]);
      }
      const [named] = await dishes.copy([id], { name: "Given", "steps.name": "Told" });
      same(await names(named), ["Given", "Given", "Given"]);
      same(await names((await en.one(named, "steps"))[0], "step"), ["Told", "Told", "Told"]);
    }
    const inCode = async (env) =>
      (await env.withContext({ language: "fr" }).model("inn.dish").copy([id]))[0].name;
    same(await site.run(inCode), "Ragoût");
    await en.write([id], { name: "Hotpot" });
    const [stale] = await fr.copy([id], {});
    same([await fr.one(stale, "name"), await doubtful.one(stale, "name")], ["Hotpot", "Ragoût"]);
  });

  test("a deletion takes the translations along, those of its lines too", async () => {
    const [id, other] = [
      await translated("dish", "Fish", "Poisson"),
      await translated("dish", "Crab", "Crabe"),
    ];
    const step = await translated("step", "Gut", "Vider", { dish: id });
    await de.delete([id]);
    same([await rowsOf(id), await rowsOf(step, "inn.step,name")], [[], []]);
    same(await fr.one(other, "name"), "Crabe");
  });

  test("a translation is validated as a source is", async () => {
    const id = await translated("dish", "Tea", "Thé");
    await refused(fr.write([id], { name: "é".repeat(21) }), /20/);
    await refused(fr.write([id], { name: "Thé !" }), /No shouting/);
    await refused(fr.write([id], { name: 5 }), /name/);
    same(await names(id), ["Tea", "Thé", "Tea"]);
  });

  test("rules judge the source, whatever the caller's language", async () => {
    const secret = await translated("dish", "Secret", "Caché");
    const open = await translated("dish", "Open", "Secret");
    await site.run(async (env) => {
      const steps = await env.model("inn.step").create([{ dish: open, name: "Cheat" }]);
      await env.withContext({ language: "fr" }).model("inn.step").write(steps, { name: "Tricher" });
    });
    for (const language of ["en", "fr"]) {
      const dishes = guest.withContext({ language }).model("inn.dish");
      same(await dishes.search([["id", "in", [secret, open]]]), [open]);
      same(await dishes.one(open, "steps"), []);
      await refused(dishes.one(secret, "name"));
      await refused(dishes.write([secret], { name: "Mine" }));
    }
    same(await names(secret), ["Secret", "Caché", "Secret"]);
  });

  test("a translation takes the right to write its field, and its rows are the administrators'", async () => {
    const id = await translated("dish", "Jam", "Confiture");
    const rights = admin.model("ir.model.field.access");
    const right = await rights.make({
      model: "inn.dish",
      field: "name",
      perm_read: true,
      perm_write: false,
    });
    await refused(fr.write([id], { name: "Gelée" }));
    await rights.delete([right]);
    await refused(clerk.model("ir.translation").search([]), /may not read/);
    same(await fr.one(id, "name"), "Confiture");
  });

  test("rows of one record in several languages all follow a write", async () => {
    const id = await translated("dish", "Milk", "Lait");
    await site.run(async (env) => {
      const [english, french, german, fuzzy] = [
        {},
        { language: "fr" },
        { language: "de" },
        { language: "fr", fuzzy_translation: true },
      ].map((context) => env.withContext(context).model("inn.dish"));
      const rows = await Promise.all(
        [english, french, german, fuzzy].map((dishes) => dishes.get(id)),
      );
      const shown = (name = "name") => rows.map((row) => row[name]);
      same(shown(), ["Milk", "Lait", "Milk", "Lait"]);
      await french.write([id], { name: "Lait cru", price: 2 });
      same([shown(), shown("price")], [["Milk", "Lait cru", "Milk", "Lait cru"], [2, 2, 2, 2]]);
      await english.write([id], { name: "Cream" });
      same(shown(), ["Cream", "Cream", "Cream", "Lait cru"]);
      await assert.rejects(
        env.attempt(() => german.write([id], { name: "Sahne!" })),
        /No shouting/,
      );
      same(shown(), ["Cream", "Cream", "Cream", "Lait cru"]);
      await german.write([id], { name: "Sahne" });
      same(await Promise.all(shown("loud")), ["CREAM", "CREAM", "SAHNE", "LAIT CRU"]);
    });
  });

  test("a formula follows what is typed into a form, not the stored translation", async () => {
    const id = await translated("dish", "Wine", "Vin");
    same(await fr.on_change_with({ id, name: "Vin chaud" }, ["loud"]), { loud: "VIN CHAUD" });
    same(await fr.on_change_with({ id }, ["loud"]), { loud: "VIN" });
  });

  test("REST reads and writes values in another language only when its context says so", async () => {
    const id = await translated("dish", "Salt", "Sel");
    const [rest, address] = [restOf(clerk), `model/inn.dish/${id}?f=name`];
    const [unasked, asked] = [{ "accept-language": "fr" }, {
      "x-tryton-context": '{"language":"fr"}',
    }];
    same((await rest.get(address, unasked)).body.name, "Salt");
    same((await rest.put(address, { name: "Sea salt" }, unasked)).body.name, "Sea salt");
    same((await rest.put(address, { name: "Sel marin" }, asked)).body.name, "Sel marin");
    same(await names(id), ["Sea salt", "Sel marin", "Sea salt"]);
  });
});

Deno.test("translations follow a renamed field and a renamed model", async () => {
  const version = (model, declared, options = {}) => [
    defineModule({
      name: "inn",
      depends: [res],
      models: [defineModel(model, { string: "Dish", fields: declared, ...options })],
    }),
  ];
  await using old = await Site.open(
    version("inn.dish", { name: fields.char("Name", { translate: true }) }),
  );
  const id = await old.admin.model("inn.dish").make({ name: "Soup" });
  const french = old.admin.withContext({ language: "fr" });
  await french.model("inn.dish").write([id], { name: "Soupe" });
  const title = fields.char("Title", { translate: true, renamedFrom: "name" });
  await using next = new Site(old.url, version("inn.meal", { title }, { renamedFrom: "inn.dish" }));
  await next.migrate();
  same(await next.serving(french).model("inn.meal").one(id, "title"), "Soupe");
  await assert.rejects(
    Site.open(
      version("inn.dish", { legs: fields.integer("Legs", { translate: true }) }),
      {},
      old.url,
    ),
    /inn.dish.legs: only a char or a text/,
  );
});
