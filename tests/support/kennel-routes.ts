// Random calls on the kennel, by every route. A route asserts what only it knows of its answer.
import assert from "node:assert/strict";
import { IDS, isSingle, MODELS, RELATIONS } from "./kennel.ts";
import { useTool } from "./mcp.ts";
import { restOf } from "./rest.ts";
import { same } from "./same.ts";

/** Random parts of a call on one model. */
export class Dice {
  /** The canaries that the call itself sends, which an error may quote. */
  readonly sent: string[] = [];
  readonly model: string;

  constructor(private readonly random, private readonly tables) {
    this.model = this.among(MODELS);
  }

  among(items) {
    return items[this.random(items.length)];
  }

  id(): number {
    return this.among(IDS);
  }

  canary(model, field): string {
    this.sent.push(this.among(this.tables[model])[field]);
    return this.sent.at(-1);
  }

  /** A dotted name as a list, and the model that it ends on. */
  path(accepts = (_relation) => true, last = ["name", "secret"]) {
    const steps = [];
    let end = this.model;
    for (let left = this.random(3); left > 0; left--) {
      const step = this.among(Object.entries(RELATIONS[end]).filter(([, each]) => accepts(each)));
      if (!step) break;
      steps.push(step[0]);
      end = step[1].to;
    }
    return { steps: [...steps, this.among(last.length ? last : Object.keys(RELATIONS[end]))], end };
  }

  name(): string {
    return this.path(undefined, this.among([["name", "secret", "rec_name"], []])).steps.join(".");
  }

  /** A value for one field. */
  change(model = this.model) {
    const links = Object.keys(RELATIONS[model]).filter((name) => isSingle(RELATIONS[model][name]));
    const field = this.among(["name", "secret", "grade", ...links]);
    const value = field === "grade" ? this.random(3) : links.includes(field) ? this.id() : "Typed";
    return { [field]: value };
  }

  /** All that a new record needs. */
  record(model = this.model) {
    const owners = Object.keys(RELATIONS[model]).filter((name) => RELATIONS[model][name].isOwner);
    return {
      ...Object.fromEntries(owners.map((name) => [name, this.id()])),
      ...this.change(model),
    };
  }

  /** One operation on a list of some model. */
  operation() {
    const model = this.among(["tag", "vet", "house", "house", "dog"]);
    const lists = Object.entries(RELATIONS[model]).filter(([, each]) => !isSingle(each));
    const [list, { to }] = this.among(lists);
    const operation = this.among([
      ["create", [this.record(to)]],
      ["write", [this.id()], this.change(to)],
      ...["add", "remove", "delete", "set", "copy"].map((verb) => [verb, [this.id()]]),
      ["delete_all"],
    ]);
    return { model, list, values: { [list]: [operation] } };
  }
}

const of = (user, model) => user.model(`kennel.${model}`);

async function rest(user, verb, address, body?) {
  const answer = await restOf(user)[verb](`model/kennel.${address}`, body);
  if (answer.status < 300) return answer.body;
  const kind = answer.status < 500 ? "UserError" : answer.status;
  throw Object.assign(new Error(JSON.stringify(answer.body)), { kind });
}

function checkFound(oracle, model, ids, steps, canary) {
  for (const id of ids) {
    const values = oracle.values(model, oracle.row(model, id), steps);
    assert(values.includes(canary), `It found ${model} ${id} by a hidden ${steps.join(".")}.`);
  }
}

/** Each takes the user's client, the dice, and the oracle as the tables stand before the call. */
export const ROUTES = {
  async read(user, dice, oracle) {
    const [record] = await of(user, dice.model).read([dice.id()], [dice.name()]);
    oracle.checkRecord(dice.model, record);
  },
  async search_read(user, dice, oracle) {
    const found = await of(user, dice.model).search_read([], 0, null, null, [dice.name()]);
    for (const record of found) oracle.checkRecord(dice.model, record);
  },
  async search(user, dice, oracle) {
    const { steps, end } = dice.path();
    const canary = dice.canary(end, steps.at(-1));
    const nested = steps.slice(0, -1)
      .reduceRight((inner, step) => [step, "where", [inner]], [steps.at(-1), "=", canary]);
    const clause = dice.among([nested, [steps.join("."), "=", canary]]);
    checkFound(oracle, dice.model, await of(user, dice.model).search([clause]), steps, canary);
  },
  async search_count(user, { model }, oracle) {
    const visible = oracle.tables[model].filter((row) => oracle.may(model, "r", row));
    same(await of(user, model).search_count([]), visible.length);
  },
  async order(user, dice, oracle) {
    const { model } = dice;
    const { steps } = dice.path(isSingle);
    const ids = await of(user, model).search([], 0, null, [[steps.join("."), "ASC NULLS FIRST"]]);
    const keyOf = (id) => `${oracle.values(model, oracle.row(model, id), steps)[0] ?? ""} ${id}`;
    same(ids.map(keyOf), ids.map(keyOf).sort(), "It sorted by what is hidden.");
  },
  async autocomplete(user, dice, oracle) {
    const field = dice.among(["name", "secret"]);
    const canary = dice.canary(dice.model, field);
    const found = await of(user, dice.model).autocomplete(canary);
    checkFound(oracle, dice.model, found.map(({ id }) => id), [field], canary);
  },
  export(user, dice) {
    const [records, paths] = [of(user, dice.model), [dice.name().replaceAll(".", "/")]];
    return dice.among([
      () => records.export_data([dice.id()], paths),
      () => records.export_data_domain([], paths),
    ])();
  },
  import(user, dice) {
    const values = dice.among([{ id: dice.id(), ...dice.change() }, dice.record()]);
    const paths = Object.keys(values).map((name) =>
      RELATIONS[dice.model][name] ? `${name}/id` : name
    );
    return of(user, dice.model).import_data(paths, [Object.values(values).map(String)]);
  },
  async "import by name"(user, dice, oracle) {
    const [model, field, to] = dice.among([["dog", "vet", "vet"], ["house", "tags", "tag"]]);
    const name = dice.canary(to, "name");
    await of(user, model).import_data(["id", field], [[String(dice.id()), name]]);
    assert(oracle.canaries.includes(name), "It found a record by a hidden name.");
  },
  "import of lines"(user, dice) {
    const row = [String(dice.id()), dice.among(["", String(dice.id())]), "Typed"];
    return of(user, "house").import_data(["id", "dogs/id", "dogs/secret"], [row]);
  },
  create(user, dice) {
    const [[field, value]] = Object.entries(dice.change());
    return of(user.withContext({ [`default_${field}`]: value }), dice.model).make(dice.record());
  },
  "create with lines"(user, dice) {
    const { model, values } = dice.operation();
    return of(user, model).make({ ...dice.record(model), ...values });
  },
  write: (user, dice) => of(user, dice.model).write([dice.id()], dice.change()),
  async "write to lines"(user, dice, oracle) {
    const { model, list, values } = dice.operation();
    await of(user, model).write([dice.id()], values);
    assert(oracle.mayUseField(model, list, "w"), `It wrote ${model}.${list}.`);
  },
  "write to links"(user, dice) {
    const [model, list] = dice.among([["house", "tags"], ["tag", "houses"]]);
    const operation = dice.among([["add", [dice.id()]], ["set", [dice.id()]], ["set", []]]);
    return of(user, model).write([dice.id()], { [list]: [operation] });
  },
  copy: (user, dice) => of(user, dice.model).copy([dice.id()], dice.among([{}, dice.change()])),
  "copy with lines": (user, dice) =>
    of(user, "house").copy([dice.id()], { "dogs.secret": "Typed" }),
  delete: (user, dice) => of(user, dice.model).delete([dice.id()]),
  "delete with dependants": (user, dice) =>
    of(user, dice.among(["house", "vet"])).delete([dice.id()]),
  default_get(user, dice) {
    return of(user.withContext({ default_vet: dice.id() }), "dog").default_get(["vet"]);
  },
  on_change: (user, dice) => of(user, dice.model).on_change({ id: dice.id() }, ["grade"]),
  "on_change of a link"(user, dice, oracle) {
    const [id, vet] = [dice.id(), dice.id()];
    // A link that is saved already may be followed.
    const form = { id: oracle.row("dog", id).vet === vet ? -1 : id, vet };
    return of(user, "dog").on_change(form, ["vet"]);
  },
  button: (user, dice) => of(user, dice.model).press([dice.id(), dice.id()]),
  async wizard(user, dice, oracle) {
    const visible = IDS.filter((id) => oracle.may("dog", "r", oracle.row("dog", id)));
    const { step } = await user.withContext({ default_vet: dice.among([null, dice.id()]) })
      .wizard("kennel.refer", "kennel.dog", dice.among([visible, visible, [dice.id()]]));
    await step();
    await step("refer", { choose: dice.among([{}, { vet: dice.id() }]) });
  },
  "REST reads"(user, dice) {
    const record = dice.among(["", `/${dice.id()}`]);
    return rest(user, "get", dice.model + record + dice.among(["", `?f=${dice.name()}`]));
  },
  "REST changes"(user, dice) {
    const [address, query] = [`${dice.model}/${dice.id()}`, dice.among(["", `?f=${dice.name()}`])];
    return rest(
      user,
      ...dice.among([
        ["post", dice.model + query, dice.record()],
        ["put", address + query, dice.change()],
        ["post", `${address}/press${query}`],
        ["delete", address],
      ]),
    );
  },
  "MCP reads"(user, dice) {
    const model = `kennel.${dice.model}`;
    const key = dice.among(["name", "secret", ...Object.keys(RELATIONS[dice.model])]);
    return useTool(
      user,
      ...dice.among([
        ["search", { model, fields: dice.among([[], [dice.name()]]) }],
        ["totals", { model, by: [key], sum: ["grade"] }],
      ]),
    );
  },
  async "MCP counts"(user, { model }, oracle) {
    const visible = oracle.tables[model].filter((row) => oracle.may(model, "r", row));
    const { groups } = await useTool(user, "totals", { model: `kennel.${model}` });
    same(groups, [{ count: visible.length }]);
  },
  "MCP changes"(user, dice) {
    const [model, id] = [`kennel.${dice.model}`, dice.id()];
    const onLines = dice.operation();
    return useTool(
      user,
      ...dice.among([
        ["create", { model, values: dice.record() }],
        ["change", { model, id, values: dice.change() }],
        ["change", { model: `kennel.${onLines.model}`, id, values: onLines.values }],
        ["press_button", { model, ids: [id], button: "press" }],
      ]),
    );
  },
};
