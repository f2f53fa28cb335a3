import assert from "node:assert/strict";
import { direct } from "../support/database.ts";
import { Proxy } from "../support/proxy.ts";
import { Site } from "../support/site.ts";
import { completions } from "./business-completions.ts";
import { newBusiness } from "./business-data.ts";
import { addParties, TYPED } from "./business-parties.ts";
import { askTotals, complete, listProducts, post, save } from "./business-workloads.ts";
import { figure, heading, share } from "./report.ts";
import { inTurns, lasting, PRODUCT, sameAnswer, Subject } from "./subject.ts";

const FLOOR = "tests/bench/business-floor.ts";
const LINES = 20;

async function openFirm() {
  await using site = await Site.open();
  return await newBusiness(site, 500);
}

export async function business(): Promise<void> {
  const firm = await openFirm();
  await addParties(firm.url, 1, 2000);
  await trips(firm);
  const variables = { DATABASE_URL: firm.url };
  await using product = new Subject(PRODUCT, variables, firm.authorization);
  await using floor = new Subject(FLOOR, variables, firm.authorization);
  await sameRows(firm, [product, floor]);
  await rates(firm, [product, floor]);
  await completions(firm, [product, floor]);
}

async function trips(firm): Promise<void> {
  heading("A clerk's round trips, in French and in pooler mode; for 2, 20 and 200 lines");
  await using proxy = await Proxy.open(firm.url);
  const variables = { DATABASE_URL: proxy.url, DATABASE_POOLER: "1", DATABASE_POOL: "1" };
  await using product = new Subject(PRODUCT, variables, firm.authorization);
  using caller = await product.caller();
  const drafts = [];
  const sizes = [2, LINES, 200];
  const workloads = [
    ["products", 1, [0], () => listProducts(caller, firm)],
    ["invoice on_change", 2, sizes, (lines) => askTotals(caller, firm, lines, 0)],
    ["invoice save", 4, sizes, async (lines) => drafts.push(await save(caller, firm, lines, 0))],
    ["invoice post", 5, sizes, () => post(caller, firm, drafts.shift())],
    ["autocomplete", 1, [0], () => complete(caller, firm, TYPED.selective)],
  ];
  for (const [name, budget, sizes, work] of workloads) {
    await work(sizes[0]);
    const counts = [];
    for (const lines of sizes) counts.push(await proxy.count(() => work(lines)));
    const target = `at most ${budget}${sizes.length > 1 ? ", and not growing" : ""}`;
    const isMet = Math.max(...counts) <= Math.min(budget, counts[0]);
    figure(`${name} trips`, counts.join(", "), target, isMet);
  }
}

/** What is stored of an invoice, but for what must differ between two. */
async function stored(url: string, id: number) {
  const rows = (table, where, ...own) =>
    `(select jsonb_agg(to_jsonb(r) - '{${["id", "create_date", "write_date", ...own]}}'::text[]
      order by id) from littoral."${table}" r where ${where}) "${table}"`;
  const lines = `select id from littoral.invoice_line where invoice = ${id}`;
  return await direct(
    url,
    `select ${[
      rows("invoice_invoice", `id = ${id}`, "number"),
      rows("invoice_line", `invoice = ${id}`, "invoice"),
      rows("invoice_line-invoice_tax", `line in (${lines})`, "line"),
      rows("ir_model_log", `resource = 'invoice.invoice,${id}'`, "resource"),
    ]}`,
  );
}

async function sameRows(firm, subjects: Subject[]): Promise<void> {
  const results = [];
  for (const subject of subjects) {
    using caller = await subject.caller();
    const id = await save(caller, firm, LINES, 1);
    const draft = await stored(firm.url, id);
    const answer = JSON.parse(String(await post(caller, firm, id)));
    results.push({ draft, answer, posted: await stored(firm.url, id) });
  }
  assert.deepEqual(results[0], results[1], "The floor must store the same rows.");
}

async function rates(firm, subjects: Subject[]): Promise<void> {
  heading("A clerk's calls a second, with prepared statements: the median of three turns");
  const byTime = (work) =>
    inTurns(subjects, (subject, isWarmUp) => subject.load(work, lasting(isWarmUp ? 2 : 1)));

  const list = (caller) => listProducts(caller, firm);
  await sameAnswer(subjects, list);
  const [ours, theirs] = await byTime(list);
  figure("products", share(ours, theirs), "50% or more", ours >= 0.5 * theirs);

  const totals = (caller, turn) => askTotals(caller, firm, LINES, turn);
  await sameAnswer(subjects, totals);
  figure("invoice on_change", share(...await byTime(totals)));

  const drafts = [];
  const draft = async (caller, turn) => drafts.push(await save(caller, firm, LINES, turn));
  // Plans that were made for empty tables would read them whole, until PostgreSQL next analyses them.
  await subjects[1].load(draft, (done) => done < 1000);
  await direct(firm.url, "vacuum analyze");
  figure("invoice save", share(...await byTime(draft)));

  // Postings of one sequence take turns, so more callers would only measure their waiting.
  const postings = 40;
  const posted = await inTurns(
    subjects,
    (subject) =>
      subject.load((caller) => post(caller, firm, drafts.pop()), (done) => done < postings, 1),
  );
  figure("invoice post, one caller", share(...posted));
}
