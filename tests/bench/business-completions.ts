import { addParties, TYPED } from "./business-parties.ts";
import { complete } from "./business-workloads.ts";
import { figure, heading, median, timed, whole } from "./report.ts";
import { sameAnswer, type Subject } from "./subject.ts";

/** For each text, how many parties it finds, and the product's and the floor's time. */
async function completionTimes(firm, subjects: Subject[]) {
  const results = {};
  for (const [name, typed] of Object.entries(TYPED)) {
    const work = (caller) => complete(caller, firm, typed);
    const { length: found } = await sameAnswer(subjects, work);
    const times = [];
    for (const subject of subjects) {
      using caller = await subject.caller();
      // PostgreSQL may change its plan after five runs, so even a slow call gets more than ten.
      const each = [];
      for (const end = Date.now() + 500; each.length < 13 || Date.now() < end;) {
        each.push(await timed(1, () => work(caller)));
      }
      times.push(median(each));
    }
    results[name] = { found, ours: times[0], theirs: times[1] };
  }
  return results;
}

/** It starts from 2,000 parties, and adds the rest. */
export async function completions(firm, subjects: Subject[]): Promise<void> {
  heading("Autocomplete among 2,000 and 200,000 parties: one caller's median time");
  const few = await completionTimes(firm, subjects);
  await addParties(firm.url, 2001, 200_000);
  const many = await completionTimes(firm, subjects);
  for (const name in TYPED) {
    const both = (key, spell) => [few, many].map((each) => spell(each[name][key])).join(", ");
    const time = (key) => `${both(key, (number) => number.toFixed(1))} ms`;
    const growth = many[name].ours / few[name].ours;
    const text = `${time("ours")}: ${growth.toFixed(1)} times`;
    // An answer that is itself many times as long is held only against its floor's.
    const target = many[name].found === few[name].found ? "at most 3 times" : undefined;
    figure(`autocomplete, ${name}`, text, target, growth <= 3);
    const shares = [few, many].map((each) =>
      `${whole(100 * each[name].theirs / each[name].ours)}%`
    );
    figure("", `floor ${time("theirs")}: ${shares.join(", ")}; finds ${both("found", String)}`);
  }
}
