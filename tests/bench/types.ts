import { Folder } from "../support/folder.ts";
import { run } from "../support/process.ts";
import { figure, heading, timed } from "./report.ts";

const SLOTS = [...Array(10).keys()];

/** A model of 15 fields, linked to its neighbours and to the module before, with typed handlers. */
function model(module: string, slot: number, before?: string): string {
  const [name, above, below] = [0, 9, 1].map((step) => `${module}.kind${(slot + step) % 10}`);
  const plain = "char text boolean integer float numeric date datetime time binary".split(" ");
  return `
const Kind${slot} = defineModel("${name}", {
  string: "Kind",
  fields: {
    ${plain.map((type) => `a_${type}: fields.${type}("Value"),`).join("\n")}
    stage: fields.selection([["new", "New"], ["old", "Old"]], "Stage"),
    earlier: fields.many2one("${before ? `${before}.kind${slot}` : above}", "Earlier"),
    owner: fields.many2one("${above}", "Owner"),
    parts: fields.one2many("${below}", "owner", "Parts"),
    sum: fields.computed(fields.numeric("Sum")),
  },
});
Kind${slot}.compute("sum", { sql: (kind) => kind.parts.sum((part) => part.a_numeric) });
Kind${slot}.onChange("earlier", ["earlier"], async (kind) => ({ a_char: (await kind.earlier)?.a_char }));
Kind${slot}.validate(["stage"], async (kinds, env) => {
  await env.model("${below}").count([["owner", "in", kinds], ["earlier.a_integer", ">", 0]]);
});
data.push(windowAction("${name}", "act${slot}", { name: "Kinds", domain: [["stage", "=", "new"]] }));`;
}

function moduleText(at: number): string {
  const [name, before] = [`part${at}`, at ? `part${at - 1}` : undefined];
  return `
import { type Data, defineModel, defineModule, fields, windowAction } from "littoral";
import { ${before ?? "res"} } from "${before ? `./${before}.ts` : "littoral/modules/res"}";
const data: Data[] = [];
${SLOTS.map((slot) => model(name, slot, before)).join("\n")}
const models = [${SLOTS.map((slot) => `Kind${slot}`)}];
declare module "littoral" { interface Declarations { ${name}: typeof models[number] } }
export const ${name} = defineModule({ name: "${name}", depends: [${
    before ?? "res"
  }], models, data });`;
}

/** In a new folder, so that the checker has no earlier result to use. */
async function check(count: number): Promise<void> {
  using folder = new Folder();
  for (let at = 0; at < count; at++) folder.write(`part${at}.ts`, moduleText(at));
  const entry = folder.write(
    "main.ts",
    `import "littoral/server"; import "./part${count - 1}.ts";`,
  );
  await run(Deno.execPath(), ["check", "--config=deno.json", entry.href]);
}

export async function types(): Promise<void> {
  heading("`deno check` of an app of 1 and 30 modules of 10 models: one run each");
  const times = [];
  for (const count of [1, 30]) times.push(await timed(1, () => check(count)) / 1000);
  const text = `${times.map((time) => time.toFixed(1)).join(", ")} s`;
  figure("types", text, "30 within 3 times 1", times[1] <= 3 * times[0]);
}
