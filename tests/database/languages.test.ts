import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { msg } from "littoral";
import { res } from "../../modules/res/mod.ts";
import { bakery, pastry, Shelf } from "../support/bakery.ts";
import { refused } from "../support/client.ts";
import { problem, restOf } from "../support/rest.ts";
import { same } from "../support/same.ts";
import { Site } from "../support/site.ts";

const FRENCH = {
  "Loaf": "Pain",
  "Recipe": "Recette",
  "As on the shelf.": "Comme à l'étal.",
  "Flour": "Farine",
  "Rye": "Seigle",
  "Spelt": "Épeautre",
  "Wheat": "Blé",
  "Crust": "Croûte",
  "This recipe is taken.": "Cette recette est prise.",
  "Bake": "Cuire",
  "Heats the oven.": "Chauffe le four.",
  "Bake it now?": "Le cuire ?",
  "The oven is cold.": "Le four est froid.",
  "Light it first.": "Allumez-le.",
  "Slice": "Trancher",
  "It is still warm.": "Il est encore chaud.",
  "The scales are in use.": "La balance est prise.",
  "{name} costs {price} from {day}.": "Dès le {day}, {name} coûte {price}.",
  "Sweep the floor": "Balayer",
  "Batch": "Fournée",
  "Knead": "Pétrir",
  "Kneaded Loaves": "Pains pétris",
  "Dough & <salt>": 'Pâte & "<sel>"',
  "Loaves": "Pains",
  "Fresh": "Frais",
  "Knead Dough": "Pétrir la pâte",
  "Bakery": "Boulangerie",
};

const loaves = (...forms) =>
  'msgid "{count} loaf"\nmsgid_plural "{count} loaves"' +
  forms.map((form, at) => `\nmsgstr[${at}] "${form}"`).join("");

const at = (context, source, text) => `msgctxt "${context}"\nmsgid "${source}"\nmsgstr "${text}"`;

/** The French catalogue. A text that is changed to undefined is left out. */
function french(shelf: Shelf, changes = {}): void {
  shelf.catalogue(
    "fr",
    ...Object.entries({ ...FRENCH, ...changes }).filter(([, text]) => text !== undefined),
    loaves("{count} pain", "{count} pains"),
    '#, fuzzy\nmsgid "Rest"\nmsgstr "Reste"',
    at("field:bakery.loaf,rind:", "Crust", "Couenne"),
    at("model:ir.ui.menu,name:menu_stale", "Loaves", "Miches"),
  );
}

/** A site with the bakery in French, and what a clerk sees of it in any language. */
async function opened() {
  const shelf = new Shelf();
  french(shelf);
  const module = bakery(shelf.locale);
  const site = await Site.open([module]);
  const clerk = await site.admin.newUser();
  const speaking = (language) => clerk.withContext({ language });
  const idOf = (name) => site.run((env) => env.ref(`bakery.${name}`));
  return {
    ...{ shelf, module, site, clerk, speaking, idOf },
    loavesIn: (language) => speaking(language).model("bakery.loaf"),
    texts: site.admin.model("ir.translation"),
    label: async (language, field = "flour") =>
      (await speaking(language).model("bakery.loaf").fields_get([field]))[field].string,
    entry: async (language, name = "menu_bakery") =>
      await speaking(language).model("ir.ui.menu").one(await idOf(name), "name"),
    async [Symbol.asyncDispose]() {
      await site.app.close();
      shelf[Symbol.dispose]();
    },
  };
}

Deno.test("a module in French", async (t) => {
  await using shop = await opened();
  const { shelf, site, clerk, speaking, idOf, loavesIn, label, entry } = shop;
  const [rye, spelt, wheat] = await loavesIn("en").create(
    ["rye", "spelt", "wheat"].map((flour) => ({ name: flour, flour })),
  );

  await t.step("loads no catalogue until a call asks for one, and then once", async () => {
    const trips = [];
    for (const language of ["en", undefined, "xx", "fr", "fr"]) {
      await loavesIn(language).search_read([], 0, null, null, ["name", "flour:string"]);
      trips.push(site.log.at(-1).round_trips);
    }
    same(trips, [1, 1, 1, 2, 1]);
  });

  await t.step("has its labels, help and choices", async () => {
    const { name, flour } = await loavesIn("fr").fields_get(["name", "flour"]);
    same([name.string, name.help], ["Recette", "Comme à l'étal."]);
    same(flour.selection.map(([, text]) => text), ["", "Seigle", "Épeautre", "Blé"]);
    same((await speaking("fr").model("ir.model").get_names())["bakery.loaf"], "Pain");
    same([await label("en"), await label("de"), await label(7)], ["Flour", "Flour", "Flour"]);
    const jobs = await site.admin.withContext({ language: "fr" }).model("ir.cron").get_methods();
    same(new Map(jobs).get("bakery.loaf|sweep"), "Balayer");
  });

  await t.step("reads and sorts a choice by its label", async () => {
    same(await loavesIn("fr").one(spelt, "flour:string"), "Épeautre");
    const sorted = (language) => loavesIn(language).search([], 0, null, [["flour", "ASC"]]);
    same([await sorted("fr"), await sorted("en")], [[wheat, spelt, rye], [rye, spelt, wheat]]);
  });

  await t.step("takes an entry with a context at that place alone", async () => {
    same([await label("fr", "crust"), await label("fr", "rind")], ["Croûte", "Couenne"]);
    same([await entry("fr", "menu_loaf"), await entry("fr", "menu_stale")], ["Pains", "Miches"]);
  });

  await t.step("has its menus and actions", async () => {
    same([await entry("fr"), await entry("en")], ["Boulangerie", "Bakery"]);
    const action = await speaking("fr").model("ir.action").get_action_value(await idOf("act_loaf"));
    same([action.name, action.domains[0][0]], ["Pains", "Frais"]);
    const toolbar = await site.admin.withContext({ language: "fr" }).model("bakery.loaf")
      .view_toolbar_get();
    same(toolbar.action.map(({ name }) => name), ["Pétrir la pâte"]);
  });

  await t.step("has its views and buttons, and each language its own", async () => {
    const archIn = async (language) =>
      (await loavesIn(language).fields_view_get(null, "form")).arch;
    const arch = await archIn("fr");
    assert(arch.includes('string="Pâte &amp; &quot;&lt;sel&gt;&quot;"'), arch);
    assert(arch.includes('string="Cuire" help="Chauffe le four." confirm="Le cuire ?"'), arch);
    assert.match(await archIn("en"), /string="Dough &amp;.*string="Bake"/);
  });

  await t.step("has its wizards, but no fuzzy text", async () => {
    const wizard = await site.admin.withContext({ language: "fr" })
      .wizard("bakery.knead", "bakery.loaf", [rye]);
    same((await wizard.step()).view.buttons.map(({ string }) => string), ["Rest", "Pétrir"]);
    same((await wizard.step("show", { ask: {} })).actions[0][0].name, "Pains pétris");
  });

  await t.step("has its errors, warnings and constraints", async () => {
    const inFrench = loavesIn("fr");
    await refused(inFrench.bake([rye]), /: Le four est froid\. Allumez-le\.$/);
    await refused(inFrench.slice([rye]), /Il est encore chaud/, "UserWarning");
    await refused(inFrench.weigh([rye]), /La balance est prise/, "ConcurrencyException");
    await refused(inFrench.make({ name: "rye" }), /Cette recette est prise/);
    await refused(loavesIn("en").make({ name: "rye" }), /This recipe is taken/);
  });

  await t.step("fills in values, in its own formats", async () => {
    same(await loavesIn("fr").offer(), "Dès le 31/01/2027, {price} coûte 2,50.");
    same(await loavesIn("en").offer(), "{price} costs 2.50 from 2027-01-31.");
  });

  await t.step("counts by each language's rule, also in calls at once", async () => {
    shelf.catalogue("pl", loaves("jeden chleb", "{count} chleby", "{count}\\nchlebów"));
    shelf.catalogue("tr", loaves("{count} ekmek"));
    shelf.catalogue("de", loaves("{count} Brot", ""));
    await site.migrate();
    const counts = (language) =>
      Promise.all([0, 1, 2, 1e6].map((count) => loavesIn(language).count(count)));
    same(await Promise.all(["fr", "pl", "tr", "de"].map(counts)), [
      ["0 pain", "1 pain", "2 pains", "1000000 pains"],
      ["0\nchlebów", "jeden chleb", "2 chleby", "1000000\nchlebów"],
      ["0 ekmek", "1 ekmek", "2 ekmek", "1000000 ekmek"],
      ["0 loaves", "1 loaf", "2 loaves", "1000000 loaves"],
    ]);
  });

  await t.step("falls back from a region on its language", async () => {
    same(await label("fr_BE"), "Farine");
    shelf.catalogue("fr_CA", ["Flour", "Fleur"], ["Loaves", "Pains d'ici"]);
    assert.match((await site.migrate()).warnings.join(), /"fr_CA", which is no language/);
    await site.admin.model("ir.lang").create([{ code: "fr_CA" }, { code: "oc", parent: "fr_CA" }]);
    await site.migrate();
    for (const code of ["fr_CA", "oc"]) {
      same([await label(code), await label(code, "name")], ["Fleur", "Recette"]);
      same([await entry(code, "menu_loaf"), await entry(code)], ["Pains d'ici", "Boulangerie"]);
    }
    same(await label("fr"), "Farine");
  });

  await t.step("words REST by Accept-Language, but not its values", async () => {
    await loavesIn("fr").write([rye], { name: "seigle" });
    const { get, put, post } = restOf(clerk);
    const read = async (headers) => {
      const { body } = await get(`model/bakery.loaf/${rye}?f=name&f=flour:string`, headers);
      return [body.name, body["flour:string"]];
    };
    const asks = { "accept-language": "ja, en;q=0.5, fr-CH;q=0.8" };
    same(await read(asks), ["rye", "Seigle"]);
    same(await read({ "accept-language": "en-US, fr;q=0.9" }), ["rye", "Rye"]);
    same(await read({ "accept-language": "pl, *;q=x" }), ["rye", "Rye"]);
    same(await read({ "x-tryton-context": '{"language":"fr"}' }), ["seigle", "Seigle"]);
    await problem(post("model/bakery.loaf", { name: "rye" }, asks), 422, /Cette recette/);
    await put(`model/bakery.loaf/${wheat}`, { name: "white" }, asks);
    same(await loavesIn("en").one(wheat, "name"), "white");
  });

  await t.step("runs a task in the language that it was queued in", async () => {
    await using queuing = new Site(site.url, [shop.module], { QUEUE_WORKER: "1" });
    await queuing.serving(speaking("fr")).model("bakery.loaf").stamp_later([rye]);
    await queuing.serving(clerk).model("bakery.loaf").stamp_later([spelt]);
    same((await site.app.drain()).done, 2);
    const stamped = await loavesIn("en").read([rye, spelt], ["crust"]);
    same(stamped.map(({ crust }) => crust), ["2 pains", "2 loaves"]);
  });

  await t.step("speaks another language within env.inLanguage, and only there", async () => {
    const said = async (env) => [(await env.model("bakery.loaf").get(rye)).name, msg("Loaf")];
    same(
      await site.run(async (env) => [
        ...await Promise.all([env.inLanguage("fr", said), said(env)]),
        await env.inLanguage("fr", (env) => env.inLanguage(null, said)),
      ]),
      [["seigle", "Pain"], ["rye", "Loaf"], ["rye", "Loaf"]],
    );
  });

  await t.step("asks for the password in the login's language", async () => {
    const text = { lang: "fr", src: "Password for {login}", value: "Le mot de {login}" };
    await shop.texts.make(text);
    const logIn = (language) => site.visitor.send("common.db.login", "ann", {}, language);
    await refused(logIn("fr"), /Le mot de ann/, "LoginException");
    for (const other of ["en", "xx", null]) {
      await refused(logIn(other), /Password for ann/, "LoginException");
    }
  });

  await t.step("takes what a later module changes from that module's catalogue", async () => {
    using own = new Shelf();
    own.catalogue(
      "fr",
      ...Object.entries({ Batch: "Appareil", Almond: "Amande", Slice: "Part", Fresh: "Du jour" }),
      ["This recipe is taken.", "Cette croûte est prise."],
    );
    await using later = new Site(site.url, [pastry(own.locale, shop.module)]);
    await later.migrate();
    const admin = later.serving(site.admin).withContext({ language: "fr" });
    const tarts = admin.model("bakery.loaf");
    const { arch, fields: { flour } } = await tarts.fields_view_get(null, "form");
    same([flour.string, flour.selection[1][1], flour.selection[4][1]], [
      "Appareil",
      "Seigle",
      "Amande",
    ]);
    assert.match(arch, /<label id="fresh" string="Du jour"\/><\/group>/);
    const { view } = await (await admin.wizard("bakery.knead", "bakery.loaf", [rye])).step();
    same(view.buttons.map(({ string }) => string), ["Rest", "Pétrir", "Part"]);
    await refused(tarts.create([{ rind: "a" }, { rind: "a" }]), /Cette croûte est prise/);
  });
});

Deno.test("an administrator rewords texts", async (t) => {
  await using shop = await opened();
  const { shelf, site, clerk, idOf, loavesIn, texts, label, entry } = shop;
  const rowOf = async (src) =>
    (await texts.search([["src", "=", src], ["module", "=", "bakery"], ["name", "=", ""]]))[0];
  const reword = async (src, values) => await texts.write([await rowOf(src)], values);
  const rename = async (language, id, name) =>
    await site.admin.withContext({ language }).model("ir.ui.menu").write([await idOf(id)], {
      name,
    });

  await t.step("which holds at once, and which no other user may do", async () => {
    same([await label("fr"), await label("en", "name")], ["Farine", "Recipe"]);
    await reword("Flour", { value: "Mouture" });
    await reword("Rest", { value: "Reposer" });
    await texts.make({ lang: "en", src: "Recipe", value: "Formula" });
    await rename("fr", "menu_bakery", "Fournil");
    await rename("en", "menu_stale", "Old Loaves");
    same([await label("fr"), await entry("fr")], ["Mouture", "Fournil"]);
    const names = await Promise.all(
      ["en", undefined, "de", "fr"].map((code) => label(code, "name")),
    );
    same(names, ["Formula", "Formula", "Formula", "Recette"]);
    await refused(clerk.model("ir.translation").write([await rowOf("Flour")], { value: "x" }));
  });

  await t.step("an action's name too, which servers keep in memory", async () => {
    const id = await idOf("act_knead");
    const admin = site.admin.withContext({ language: "fr" });
    const offered = async () =>
      (await admin.model("bakery.loaf").view_toolbar_get()).action[0].name;
    same(await offered(), "Pétrir la pâte");
    await admin.model("ir.action.wizard").write([id], { name: "Malaxer" });
    same(await offered(), "Malaxer");
  });

  await t.step("at one place, over the module's own text for it", async () => {
    const place = { type: "field", name: "bakery.loaf,rind" };
    const id = await texts.make({ ...place, lang: "fr", src: "Crust", value: "Écorce" });
    same([await label("fr", "rind"), await label("fr", "crust")], ["Écorce", "Croûte"]);
    await texts.delete([id]);
    same(await label("fr", "rind"), "Couenne");
  });

  await t.step("with their placeholders and plurals", async () => {
    const offer = "{name} costs {price} from {day}.";
    await refused(reword(offer, { value: "{name} : {prix}" }), /\{prix\}/);
    await refused(reword(offer, { value: "{name} : {price}" }), /\{day\}/);
    const counts = (language) =>
      Promise.all([1, 3].map((count) => loavesIn(language).count(count)));
    await reword("{count} loaf", { value: "une miche", value_plural: "{count} miches\n" });
    same(await counts("fr"), ["une miche", "3 miches"]);
    await reword("{count} loaf", { value: null, value_plural: null });
    same(await counts("fr"), ["1 pain", "3 pains"]);
    const id = await texts.make({ lang: "en", src: "{count} loaf", value: "{count} bun" });
    same(await counts("en"), ["1 bun", "3 loaves"]);
    await texts.write([id], { src_plural: "{count} loaves", value_plural: "{count} buns" });
    same(await counts("en"), ["1 bun", "3 buns"]);
  });

  await t.step("and a changed catalogue changes only the others", async () => {
    french(shelf, { Flour: "Fleur", Bakery: "Boutique", Crust: "Croûton", Loaves: "Boules" });
    same((await site.migrate()).changes, ["load the catalogue bakery/fr"]);
    same([await label("fr"), await entry("fr")], ["Mouture", "Fournil"]);
    same([await label("fr", "crust"), await entry("fr", "menu_loaf")], ["Croûton", "Boules"]);
    same([await label("en", "name"), await entry("en", "menu_stale")], ["Formula", "Old Loaves"]);
    same(await texts.one(await rowOf("Rest"), "value"), "Reposer");
    same((await site.migrate()).changes, []);
  });

  await t.step("an emptied rewording gives way to the module's text", async () => {
    await reword("Flour", { value: null });
    same(await label("fr"), "Fleur");
    french(shelf, { Flour: undefined });
    await site.migrate();
    same(await label("fr"), "Flour");
  });

  await t.step("a record that gets another name gets that name's translation", async () => {
    french(shelf, { Bakehouse: "Four banal" });
    await using next = new Site(site.url, [bakery(shelf.locale, { entry: "Bakehouse" })]);
    await next.migrate();
    same(await entry("fr"), "Four banal");
  });
});

Deno.test("a catalogue that goes", async (t) => {
  await using shop = await opened();
  const { shelf, site, texts, label, entry } = shop;
  const [id] = await texts.search([["src", "=", "Flour"]]);
  await texts.write([id], { value: "Mouture" });
  const seen = async () => [await label("fr"), await label("fr", "name"), await entry("fr")];
  const rows = () => texts.search([["module", "=", "bakery"]]);

  await t.step("is refused if it is broken, and the former stays", async () => {
    shelf.catalogue("fr", ["Recipe", "Autre"], ["{name} costs {price} from {day}.", "{nom}"]);
    await assert.rejects(site.migrate(), {
      name: "SetupError",
      message:
        "Module bakery, locale/fr.po: Line 5: The translation has {nom}, which its source has not.",
    });
    shelf.catalogue("fr", 'msgid "Recipe"\nmsgstr "Autre');
    await assert.rejects(site.migrate(), /Module bakery, locale\/fr\.po: Line 2: End the text/);
    same(await seen(), ["Mouture", "Recette", "Boulangerie"]);
  });

  await t.step("leaves only the rewordings, if its file is removed", async () => {
    rmSync(shelf.locale, { recursive: true });
    same((await site.migrate()).changes, ["unload the catalogue bakery/fr"]);
    same([await seen(), await rows()], [["Mouture", "Recipe", "Bakery"], [id]]);
  });

  await t.step("or if its module is deactivated, and comes back with it", async () => {
    french(shelf);
    await site.migrate();
    await site.migrate({ deactivate: ["bakery"] });
    same(await rows(), [id]);
    same(await texts.search([["value", "in", ["Boulangerie", "Pains", "Frais"]]]), []);
    await site.migrate({ activate: ["bakery"] });
    same(await seen(), ["Mouture", "Recette", "Boulangerie"]);
  });
});

Deno.test("a user's language", async (t) => {
  await using site = await Site.open([res]);
  const users = (await site.admin.newUser()).model("res.user");
  const languages = site.admin.model("ir.lang");
  const choose = async (language) => {
    await users.set_preferences({ language });
    return await users.get_preferences(true);
  };

  await t.step("is chosen by its code, among those that are on", async () => {
    const { selection } = (await users.get_preferences_fields_view()).fields.language;
    same(selection, [[null, ""], ["de", "Deutsch"], ["en", "English"], ["fr", "Français"]]);
    same((await choose("fr")).language, "fr");
    for (const code of ["es", "xx"]) await refused(choose(code), new RegExp(code));
    await users.set_preferences({ signature: "Ann" });
    same((await users.get_preferences(false)).language, "fr");
    same((await choose(null)).language, "en");
  });

  await t.step("is not that of a call which names none", async () => {
    await site.admin.model("ir.translation").make({
      lang: "fr",
      src: "Login",
      value: "Nom d'accès",
    });
    const own = site.admin.model("res.user");
    await own.set_preferences({ language: "fr" });
    same((await own.fields_get(["login"])).login.string, "Login");
  });

  await t.step("brings its formats", async () => {
    await languages.write(await languages.search([]), { translatable: true });
    const formats = {};
    for (const code of ["en", "fr", "de", "es_419", "hu", "zh_CN", "fa"]) {
      const { locale, language_direction } = await choose(code);
      formats[code] = [locale.date, locale.decimal_point, locale.thousands_sep, language_direction];
    }
    same(formats, {
      en: ["%Y-%m-%d", ".", ",", "ltr"],
      fr: ["%d/%m/%Y", ",", "\u202f", "ltr"],
      de: ["%d.%m.%Y", ",", ".", "ltr"],
      es_419: ["%d/%m/%Y", ".", ",", "ltr"],
      hu: ["%Y.%m.%d", ",", "\u00a0", "ltr"],
      zh_CN: ["%Y/%m/%d", ".", ",", "ltr"],
      fa: ["%Y/%m/%d", ".", ",", "rtl"],
    });
  });

  await t.step("whose formats an administrator may change, but not break", async () => {
    const german = await languages.search([["code", "=", "de"]]);
    await languages.write(german, { thousands_sep: "'", grouping: "[3, 2, 0]" });
    await site.migrate();
    const { locale } = await choose("de");
    same([locale.thousands_sep, locale.grouping], ["'", [3, 2, 0]]);
    for (
      const wrong of [{ grouping: "3" }, { date: "%d" }, { decimal_point: "'" }, { code: "fr" }]
    ) {
      await refused(languages.write(german, wrong));
    }
    await refused(languages.make({ code: "" }));
  });
});
