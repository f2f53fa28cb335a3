import process from "node:process";
import { createInterface } from "node:readline";
import { inspect } from "node:util";
import type { Application } from "../host/application.ts";
import { Drain } from "../host/drain.ts";
import { catchStrayRejections } from "../host/stray-rejections.ts";
import type { Dictionary } from "../values/collections.ts";
import { UserError } from "../values/errors.ts";
import { compileLine, Incomplete } from "./line.ts";
import { failureText, showValuesPlainly } from "./show.ts";
import { Sitting } from "./sitting.ts";

const DROPPED = "Uncommitted changes were dropped.";
const WELCOME = "You have env, and the names of littoral. Nothing is kept until commit(); " +
  "rollback() undoes. Ctrl+D leaves.";
const BLOCKING =
  "Until commit() or rollback(), every other use of the embedded database has to wait.";

/** Reads lines of JavaScript from standard input and runs them, with `names` in their scope. */
export async function runConsole(
  app: Application,
  user: number,
  isChecked: boolean,
  names: Dictionary,
): Promise<void> {
  const sitting = new Sitting(app.engine, user, isChecked, () => console.error(DROPPED));
  const scope = scopeOf(sitting, names);
  showValuesPlainly(() => sitting.registry);
  catchStrayRejections(({ error, cause }) => console.error(`${error}: ${cause}`));
  // To their end, or the next line might keep the one connection from them.
  if (!app.settings.queueWorker) {
    app.engine.onTasks = (ids) =>
      new Drain(app, {}, ids).run().then(() => {}, (error) => console.error(failureText(error)));
  }
  const evaluate = async (text: string): Promise<void> => {
    const result = await sitting.run(compileLine(text, scope));
    if (result === undefined) return;
    const colors = process.stdout.isTTY && !process.env.NO_COLOR;
    console.log(inspect(scope._ = result, { colors, depth: 4 }));
  };
  // Also when a line ends the process.
  const tellDropped = (): void => void (sitting.hasChanges && console.error(DROPPED));
  process.on("exit", tellDropped).on("SIGINT", () => process.exit(130));
  try {
    if (process.stdin.isTTY) {
      await converse(evaluate, sitting, scope, app.engine.database.isEmbedded);
    } else await follow(evaluate);
  } finally {
    tellDropped();
    await sitting.close();
  }
}

function scopeOf(sitting: Sitting, names: Dictionary): Dictionary {
  let chosen: unknown;
  return {
    __proto__: null,
    ...names,
    get env(): unknown {
      return chosen ?? sitting.env;
    },
    set env(env: unknown) {
      chosen = env;
    },
    commit: () => sitting.commit(),
    rollback: () => sitting.rollback(),
  };
}

type Evaluate = (text: string) => Promise<void>;

/** Runs piped lines, up to the first that fails. */
async function follow(evaluate: Evaluate): Promise<void> {
  let [text, number] = ["", 0];
  for await (const line of createInterface({ input: process.stdin, crlfDelay: Infinity })) {
    number++;
    if (!text && line.trim() === ".exit") return;
    text += `${line}\n`;
    try {
      if (text.trim()) await evaluate(text);
      text = "";
    } catch (error) {
      if (error instanceof Incomplete) continue;
      throw new UserError(`Line ${number} has failed, and no more were run.`, failureText(error));
    }
  }
  if (text) throw new UserError("The input ends in the middle of a statement.");
}

async function converse(
  evaluate: Evaluate,
  sitting: Sitting,
  scope: Dictionary,
  isEmbedded: boolean,
): Promise<void> {
  const { stdin: input, stdout: output } = process;
  const completer = (line: string): [string[], string] => completions(line, scope);
  const terminal = createInterface({ input, output, completer, historySize: 1000 });
  let [text, isOpen] = ["", true];
  const prompt = (): void => {
    terminal.setPrompt(text ? "... " : sitting.hasChanges ? "uncommitted> " : "> ");
    if (isOpen) terminal.prompt();
  };
  terminal.on("close", () => isOpen = false).on("SIGINT", () => {
    if (!text && !terminal.line) return terminal.close();
    text = "";
    terminal.write(null, { ctrl: true, name: "e" });
    terminal.write(null, { ctrl: true, name: "u" });
    prompt();
  });
  process.on("uncaughtException", (error) => console.error(failureText(error)));
  console.log(WELCOME);
  prompt();
  for await (const line of terminal) {
    if (line.trim() === ".exit") break;
    const { hasChanges: hadChanges } = sitting;
    text += `${line}\n`;
    // So that Ctrl+C is a signal while the line runs.
    if (isOpen) input.setRawMode(false);
    try {
      if (text.trim()) await evaluate(text);
      text = "";
    } catch (error) {
      if (!(error instanceof Incomplete)) {
        text = "";
        console.error(failureText(error));
      }
    }
    if (isOpen) input.setRawMode(true);
    if (isEmbedded && sitting.hasChanges && !hadChanges) console.error(BLOCKING);
    prompt();
  }
  terminal.close();
  console.log();
}

/** The names in scope, or the members of one of them, that the line's last word begins. */
function completions(line: string, scope: Dictionary): [string[], string] {
  const [, owner, start] = /(?:([\w$]+)\.)?([\w$]*)$/.exec(line)!;
  const names = new Set<string>();
  let object = owner ? Object(scope[owner]) : scope;
  for (; object && object !== Object.prototype; object = Object.getPrototypeOf(object)) {
    for (const name of Object.getOwnPropertyNames(object)) names.add(name);
  }
  return [[...names].filter((name) => name.startsWith(start) && name !== "constructor"), start];
}
