import assert from "node:assert/strict";
import { defineModel, defineModule, exclude, fields, sql, ValidationError } from "littoral";
import { startApp } from "littoral/testing";
import { res } from "../../modules/res/mod.ts";
import { refused } from "../support/client.ts";
import { day } from "../support/library.ts";
import { same } from "../support/same.ts";
import { Site, suite } from "../support/site.ts";

const STAY = { same: ["room"], overlap: ["start", "end"] };
const TAKEN = "The room is taken.";

function inn(constraints = {}, changed = {}, models = []) {
  const Stay = defineModel("inn.stay", {
    string: "Stay",
    fields: {
      room: fields.char("Room"),
      start: fields.date("Arrival"),
      end: fields.date("Departure"),
      cancelled: fields.boolean("Cancelled"),
      ...changed,
    },
    constraints,
  });
  return defineModule({ name: "inn", depends: [res], models: [Stay, ...models] });
}

const may = (date) => date && day(`2027-05-${String(date).padStart(2, "0")}`);
const stay = (room, start, end, more = {}) => ({ room, start: may(start), end: may(end), ...more });

/** For each type, three values in order. */
const TYPES = {
  integer: [1, 2, 2 ** 31 - 1],
  bigInteger: [2n ** 63n - 3n, 2n ** 63n - 2n, 2n ** 63n - 1n],
  float: [0.1, 0.2, 0.3],
  numeric: ["0.1", "0.2", "0.3"],
  date: [may(1), may(2), may(3)],
  datetime: ["2027-05-01T10:00:00", "2027-05-01T10:00:01", "2027-05-01T10:00:02"],
  time: ["10:00:00", "10:00:01", "10:00:02"],
  timedelta: ["PT1S", "PT2S", "PT3S"],
};

const spans = Object.keys(TYPES).map((type) =>
  defineModel(`inn.${type.toLowerCase()}`, {
    string: type,
    fields: {
      ...Object.fromEntries(["key", "start", "end"].map((name) => [name, fields[type](name)])),
      group: fields.many2one("res.group", "Group", {
        default: (env) => env.ref("res.group_admin"),
      }),
      flag: fields.boolean("Flag"),
    },
    constraints: {
      free: exclude({ ...STAY, same: ["key", "group", "flag"], endIncluded: true }, TAKEN),
    },
  })
);
const whole = inn({ free: exclude(STAY, TAKEN, { where: sql`not cancelled` }) }, {}, spans);

suite("exclusion constraints", [whole], async (test, site) => {
  const clerk = await site.admin.newUser();
  const stays = clerk.model("inn.stay");

  test("spans of one key may touch, but not overlap, and no extension is needed", async () => {
    const [, second] = await stays.create([stay("A", 1, 5), stay("A", 5, 9), stay("a", 1, 9)]);
    await refused(stays.make(stay("A", 8, 12)), /The room is taken/);
    await refused(stays.write([second], { start: may(4) }), /The room is taken/);
    await refused(stays.create([stay("B", 1, 3), stay("B", 2, 4)]), /The room is taken/);
    same(await stays.search_count([]), 3);
    same((await site.sql("select from pg_extension where extname = 'btree_gist'")).length, 0);
  });

  test("an empty end is open; an empty key and an exempt record compete with none", async () => {
    await stays.create([stay("C", 10, null), stay(null, 1, 9), stay(null, 1, 9)]);
    await refused(stays.make(stay("C", 30, 31)), /taken/);
    await stays.make(stay("C", null, 10));
    const id = await stays.make(stay("C", 1, 31, { cancelled: true }));
    await refused(stays.write([id], { cancelled: false }), /taken/);
  });

  test("a text key may be of any length", async () => {
    const room = Array.from({ length: 1000 }, () => crypto.randomUUID()).join();
    await stays.create([stay(room, 1, 2), stay(`${room}é`, 1, 2)]);
    await refused(stays.make(stay(room, 1, 2)), /taken/);
  });

  test("an end before the start is refused by name", async () => {
    await refused(
      stays.make(stay("D", 5, 4)),
      /"Departure" of "Stay" cannot come before "Arrival"/,
    );
  });

  test("an import names the cells of the key and the span that overlap", async () => {
    const rows = [["7", "1", "5"], ["7", "3", "9"]];
    await refused(
      clerk.model("inn.integer").import_data(["key", "start", "end"], rows),
      /Row 2, column "key", value "7", column "start", value "3", column "end", value "9": The room is taken/,
    );
  });

  test("one write may swap two records", async () => {
    const [first, second] = await stays.create([stay("E", 1, 5), stay("F", 1, 5)]);
    await stays.write([first], { room: "F" }, [second], { room: "E" });
    same(await stays.one(first, "room"), "F");
  });

  test("of calls at the same time, one wins and the others get the message", async () => {
    const outcomes = await Promise.allSettled(
      [1, 2, 3, 4, 5, 6].map((start) => stays.make(stay("G", start, 20))),
    );
    const failures = outcomes.flatMap(({ reason }) => reason?.args[0] ?? []);
    same(failures, Array(5).fill(TAKEN));
    same(await stays.search_count([["room", "=", "G"]]), 1);
  });

  test("every ordered type makes a key and a span, which may include its end", async () => {
    for (const [type, [low, middle, high]] of Object.entries(TYPES)) {
      const model = clerk.model(`inn.${type.toLowerCase()}`);
      await model.create([
        { key: high, start: low, end: middle },
        { key: high, start: high, end: high },
        { key: middle, start: low, end: high },
        { key: high, start: low, end: high, flag: true },
      ]);
      await refused(model.make({ key: high, start: middle, end: middle }), /taken/);
    }
  });
});

Deno.test("migration adds, widens and drops an exclusion, and names what is wrong", async () => {
  await using site = await Site.open([inn()]);
  const upgrade = async (module, then = (_stays) => {}) => {
    await using next = new Site(site.url, [module]);
    await next.migrate();
    await then(next.serving(site.admin).model("inn.stay"));
  };
  const held = { free: exclude(STAY, TAKEN) };
  const [, clash] = await site.admin.model("inn.stay").create([stay("A", 1, 5), stay("A", 4, 9)]);
  await assert.rejects(upgrade(inn(held)), /inn_stay_free.*conflicts.*Mend/s);
  await site.admin.model("inn.stay").delete([clash]);
  await upgrade(inn(held), (stays) => refused(stays.make(stay("A", 4, 9)), /taken/));

  for (
    const [wrong, message] of [
      [{ same: ["rooms"] }, /"rooms" must be a stored/],
      [{ same: ["rec_name"] }, /"rec_name" must be a stored/],
      [{ overlap: ["room", "end"] }, /"room" must be a stored number, date or time/],
      [{ overlap: ["create_date", "end"] }, /the same type/],
    ]
  ) await assert.rejects(upgrade(inn({ free: exclude({ ...STAY, ...wrong }, TAKEN) })), message);

  const moments = { start: fields.datetime("Arrival"), end: fields.datetime("Departure") };
  const late = { room: "A", start: "2027-05-04T23:00:00" };
  await upgrade(inn(held, moments), (stays) => refused(stays.make(late), /taken/));
  await upgrade(inn({}, moments), async (stays) => assert(await stays.make(late)));
});

Deno.test("an exclusion holds on the embedded database", async () => {
  await using app = await startApp([whole]);
  const stays = app.admin.model("inn.stay");
  await stays.create([stay("A", 1, 5), stay("B", 1, 5)]);
  await assert.rejects(stays.create(stay("A", 4, 9)), new ValidationError(TAKEN));
});
