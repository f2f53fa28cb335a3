// What a release is made to store: something in every model, and work that is under way.
import { Decimal, Temporal } from "littoral";
import { modules as bundled } from "../../modules/mod.ts";
import { type Client, PASSWORD } from "../support/client.ts";
import { day } from "../support/library.ts";

const FILE = Uint8Array.from({ length: 600 }, (_, at) => at % 256);

/** Today's bundled modules, and those that are kept in a release's folder. */
export async function modulesOf(folder: string) {
  const { modules } = await import(`${folder}/app/modules/mod.ts`);
  const { kinds } = await import(`${folder}/kinds.ts`);
  return [...bundled, ...modules, kinds];
}

/** Answers with the secrets and ids that are needed to take the work up again. */
export async function setScene(admin: Client) {
  const make = (model, values) => admin.model(model).make(values);
  const first = async (model, domain = []) => (await admin.model(model).search(domain))[0];

  const group = await make("res.group", { name: "Clerks" });
  const clerk = await admin.newUser([group]);
  const login = await admin.model("res.user").one(clerk.id, "login");
  await guard(admin, group);

  const party = await make("party.party", {
    name: `Zoë "Ø" <O'Hara> & 北京`,
    addresses: [["create", [{ name: "Mill", street: "2 Weir Road\nBack door", city: "Brig" }]]],
    categories: [["add", [await first("party.category")]]],
  });
  await admin.model("library.configuration").write([1], { default_renter: party });
  const book = await first("library.book");
  await admin.model("library.book").write([book], { cover: FILE, renter: party });
  const resource = `party.party,${party}`;
  await make("ir.attachment", { resource, name: "bytes.bin", data: FILE });
  await admin.model("ir.note").write([await make("ir.note", { resource, message: "Calls" })], {
    unread: false,
  });
  await make("todo.item", { name: "Oil the gate", done: true, done_on: day("2026-05-04") });
  const service = await make("workshop.service", { name: "Brakes", price: new Decimal("12.50") });
  await make("workshop.repair", {
    customer: party,
    bicycle: "Green tandem",
    lines: [["create", [{ service, price: new Decimal("12.50") }]]],
  });
  const seat = await make("kinds.seat", { name: "Window" });
  await make("kinds.guest", {
    name: "Ada",
    pin: "1234",
    arrives: Temporal.PlainTime.from("18:30"),
    stays: Temporal.Duration.from({ hours: 26 }),
    diet: ["nuts", "milk"],
    wishes: { pillows: 2, view: "sea" },
    seat,
    fee: new Decimal("7.25"),
    source: `kinds.seat,${seat}`,
    remarks: [["create", [{ name: "Late", urgent: true }]]],
  });

  await make("ir.message", { text: "Closed on Sundays" });
  await make("ir.action.url", { name: "Catalogue", url: "https://example.com/" });
  await make("ir.sequence", { name: "Tickets", prefix: "T${year}-", padding: 4, number_next: 7 });
  await admin.model("ir.ui.menu.favorite").set(await first("ir.ui.menu", [["name", "=", "Books"]]));
  await admin.model("res.user.warning").skip("a-key", true);
  await admin.model("ir.ui.view_search").set("Mine", "party.party", '[["name", "=", "x"]]');
  await admin.model("ir.ui.view_tree_state").set("party.category", "[]", "childs", "[[1]]", "[]");
  await admin.model("ir.export").set({
    name: "Names",
    resource: "party.party",
    export_fields: [{ name: "name" }],
  });

  const loan = await first("library.user.checkout", [["return_date", "=", null]]);
  await admin.withContext({ queue_scheduled_at: Temporal.Duration.from({ seconds: 1 }) })
    .model("library.user.checkout").remind([loan]);
  const wizard = await admin.wizard("library.book.create_exemplaries", "library.book", [book]);
  await wizard.step();

  return {
    sessions: { admin: admin.authorization, clerk: clerk.authorization },
    clerk: { id: clerk.id, login, password: PASSWORD },
    key: (await clerk.model("res.user.api_key").issue("Till")).key,
    wizard: wizard.id,
    book,
    loan,
  };
}

/** The clerks see no author's day of birth, no editor but the first, and change no genre. */
async function guard(admin: Client, group: number) {
  const make = (model, values) => admin.model(model).make(values);
  await make("ir.model.access", { model: "library.genre", group, perm_read: true });
  await make("ir.model.field.access", {
    model: "library.author",
    field: "birth_date",
    group,
    perm_read: false,
    perm_write: false,
  });
  await make("ir.rule.group", {
    name: "The first editor",
    model: "library.editor",
    global_p: false,
    groups: [["add", [group]]],
    rules: [["create", [{ domain: '[["id", "=", 1]]' }]]],
  });
  for (const model of ["ir.model.button", "ir.action.wizard"]) {
    const [id] = await admin.model(model).search([["name", "ilike", "%re%n%"]]);
    await admin.model(model).write([id], { groups: [["add", [1, group]]] });
  }
}
