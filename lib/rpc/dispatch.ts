import { Habit } from "../db/habit.ts";
import { entryOf, isDictionary } from "../values/collections.ts";
import { InputError, Refusal } from "../values/errors.ts";
import { shown } from "../values/expect.ts";
import type { Credentials } from "../engine/callers.ts";
import type { Engine, Trace } from "../engine/engine.ts";
import { logIn, logOut, resetPassword } from "./login.ts";
import { findProcedure, procedureNames } from "./method-table.ts";
import type { Procedure } from "./procedure.ts";
import { reportMethods } from "./report-methods.ts";

/** A call, whichever route it came by. */
export interface Request {
  readonly method: string;
  /** Gives the parameters anew for each attempt, since modules may change them. */
  readonly params: () => unknown[];
  readonly credentials?: Credentials;
  /** Where it comes from, if the host tells. */
  readonly address?: string;
}

export interface Outcome {
  readonly result: unknown;
  readonly cacheSeconds?: number;
}

export const PROTOCOL_VERSION = "8.0";

const HABITS = new WeakMap<Procedure, Habit>();

function notOffered(method: string): Refusal {
  return new Refusal(403, `The method ${shown(method)} is not offered.`);
}

export function requireCredentials(credentials: Credentials | undefined): Credentials {
  if (!credentials) throw new Refusal(401, "This call needs a login.");
  return credentials;
}

/** The calls that need neither a database nor a login. */
export function commonAnswers(databaseName: string): Map<string, unknown> {
  return new Map<string, unknown>([
    ["common.server.version", PROTOCOL_VERSION],
    ["common.db.list", [databaseName]],
    ["common.authentication.services", []],
  ]);
}

/** Answers a call on the database. Every route goes through here. */
export async function dispatch(engine: Engine, request: Request, trace?: Trace): Promise<Outcome> {
  const { method } = request;
  if (method === "common.db.login") {
    const { user, token } = await logIn(engine, request.params(), request.address);
    return { result: [user, token, null] };
  }
  if (method === "common.db.reset_password") {
    return { result: await resetPassword(engine, request.params(), request.address) };
  }
  const credentials = requireCredentials(request.credentials);
  if (method === "common.db.logout") return { result: await logOut(engine, credentials) };
  return await engine.run<Outcome>(credentials, (registry) => {
    if (method === "system.listMethods") {
      const names = procedureNames(registry);
      return {
        mode: "read",
        run: async (call) => ({ result: names.concat(await reportMethods(call)) }),
      };
    }
    const procedure = findProcedure(registry, method);
    if (!procedure) throw notOffered(method);
    const params = request.params();
    const context = params.pop();
    if (!isDictionary(context)) {
      throw new InputError("The last parameter must be the context, a dictionary.");
    }
    const { mode, cacheSeconds } = procedure;
    return {
      mode,
      context,
      habit: entryOf(HABITS, procedure, () => new Habit()),
      run: async (call) => ({ result: await procedure.run(call, params), cacheSeconds }),
    };
  }, trace);
}
