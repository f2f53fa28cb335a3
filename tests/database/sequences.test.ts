import assert from "node:assert/strict";
import { nextNumbers } from "../../modules/ir/mod.ts";
import { party } from "../../modules/party/mod.ts";
import { refused } from "../support/client.ts";
import { day, today } from "../support/library.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";

suite("sequences", [party], async (define, site) => {
  const user = await site.admin.newUser();
  const sequences = site.admin.model("ir.sequence");
  const sequence = await site.run((env) => env.ref("party.sequence_party"));
  const codesOf = async (records, context = {}) => {
    const parties = user.withContext(context).model("party.party");
    return (await parties.read(await parties.create(records), ["code"])).map(({ code }) => code);
  };
  const test = (title, run) =>
    define(title, async () => {
      await site.sql("delete from littoral.party_party");
      const blank = { number_next: 1, number_increment: 1, padding: 0, prefix: "", suffix: "" };
      await sequences.write([sequence], blank);
      await run();
    });

  test("step over the numbers that are taken, and waste none", async () => {
    await codesOf([{ code: "1" }, { code: "2", active: false }, { code: "4" }, { code: "9" }]);
    same(await codesOf([{}, {}, { code: "6" }, {}]), ["3", "5", "6", "7"]);
    same(await sequences.one(sequence, "number_next"), 8);
    same(await codesOf([{}, {}]), ["8", "10"]);
  });

  test("do so with a prefix, digits and a step", async () => {
    await sequences.write([sequence], { prefix: "P", padding: 3, number_increment: 10 });
    await codesOf([{ code: "P001" }, { code: "P011" }, { code: "21" }]);
    same(await codesOf([{}, {}]), ["P021", "P031"]);
  });

  test("pass 50,000 taken numbers in a few round trips", async () => {
    await site.sql("insert into littoral.party_party (code) select generate_series(1, 50000)");
    same(await codesOf([{}]), ["50001"]);
    const { round_trips } = site.log.findLast(({ method }) => method.endsWith(".create"));
    assert(round_trips < 25, `${round_trips} round trips`);
    same(await sequences.one(sequence, "number_next"), 50_002);
  });

  test("give calls at the same time different numbers", async () => {
    await codesOf([{ code: "2" }, { code: "3" }]);
    const codes = await Promise.all([1, 2, 3, 4].map(() => codesOf([{}])));
    same(codes.flat().sort(), ["1", "4", "5", "6"]);
  });

  test("ask module code which numbers are taken", async () => {
    const taken = (numbers) => Promise.resolve(numbers.filter((number) => number % 2));
    same(await site.run((env) => nextNumbers(env, sequence, 3, { taken })), ["2", "4", "6"]);
    same(await site.run((env) => nextNumbers(env, sequence)), ["7"]);
  });

  test("fill their placeholders from the context's date, or else today", async () => {
    for (
      const [prefix, expected] of [
        ["${year}/${month}/${day}/", "2021/01/03/"],
        ["$year-$date_m-", "2021-01-"],
        ["${date_y}${date_j}.", "21003."],
        ["${date_G}W${date_V} ${date_a} ${date_B} ", "2020W53 Sun January "],
        ["$$year $ US$x ", "$year $ US$x "],
      ]
    ) {
      await sequences.write([sequence], { prefix, number_next: 1 });
      same(await codesOf([{}], { date: day("2021-01-03") }), [`${expected}1`]);
    }
    await sequences.write([sequence], { prefix: "", suffix: "/${year}" });
    same(await codesOf([{}]), [`2/${today().year}`]);
    await refused(sequences.write([sequence], { suffix: "${yaer}" }), /does not know \$\{yaer\}/);
  });
});
