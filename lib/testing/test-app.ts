import { migrateApplication } from "../cli/database.ts";
import { Client } from "../client/client.ts";
import { Connection } from "../client/connection.ts";
import { Application } from "../host/application.ts";
import type { DrainCounts } from "../host/drain.ts";
import type { Variables } from "../host/settings.ts";
import type { Env } from "../typing/env.ts";
import type { Module } from "../declarations/module.ts";
import { dispatch } from "../rpc/dispatch.ts";
import { logIn } from "../rpc/login.ts";
import type { Awaitable } from "../values/collections.ts";
import type { MailTransport } from "../values/mail.ts";
import { randomToken } from "../values/secrets.ts";
import { decodeWire, encodeWire } from "../wire/json.ts";

/** How a test's app differs from a new one. */
export interface TestOptions {
  /** Whether the modules' demo records are loaded. */
  readonly demo?: boolean;
  /** Settings. The process's own are ignored, so that a test never reaches a real database. */
  readonly variables?: Variables;
  /** Gets the mail that the app sends. */
  readonly mailTransport?: MailTransport;
}

/** The client of a test's user. */
export interface TestClient extends Client {
  /** The user's id. */
  readonly user: number;
}

/** A running app for a test. */
export interface TestApp {
  /** The administrator's client. */
  readonly admin: TestClient;
  /** Makes a user who is in these declared groups, such as `shop.clerks`, and logs that user in. */
  newUser(...groups: string[]): Promise<TestClient>;
  /** Runs module code in a transaction of its own, as the administrator and with no access checks. */
  run<T>(work: (env: Env) => Awaitable<T>): Promise<T>;
  /** Runs the scheduled actions and the tasks that are due. */
  drain(): Promise<DrainCounts>;
  /** Stops the app. Its database in memory is gone. */
  close(): Promise<void>;
  /** The same as `close`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void>;
}

/** Migrates the modules into a new database in memory. An error in their code is thrown as it is. */
export async function startApp(
  modules: readonly Module[],
  { demo = false, variables = {}, mailTransport }: TestOptions = {},
): Promise<TestApp> {
  const password = randomToken();
  const app = new Application({
    modules,
    variables: { ...variables, ADMIN_PASSWORD: password, DEMO: demo ? "1" : "0" },
    log: () => {},
    mailTransport,
  });
  const embedded = variables.DATABASE_URL
    ? undefined
    : await (await import("../host/embedded.ts")).openEmbedded();
  if (embedded) app.target = embedded.target;
  const close = (): Promise<void> => app.close().finally(() => embedded?.close());
  try {
    await migrateApplication(app);
    const admin = await clientFor(app, "admin", password);
    const run = <T>(work: (env: Env) => Awaitable<T>): Promise<T> =>
      app.engine.run(
        { kind: "user", user: admin.user },
        () => ({ mode: "write", run: async (call) => await work(call.env) }),
      );
    let users = 0;
    const newUser = async (...groups: string[]): Promise<TestClient> => {
      const login = `user${++users}`;
      const ids = await run((env) => groups.map((group) => env.ref(group)));
      const values = { name: login, login, password, groups: [["add", ids]] };
      await admin.call("model.res.user.create", [values]);
      return await clientFor(app, login, password);
    };
    return { admin, newUser, run, drain: () => app.drain(), close, [Symbol.asyncDispose]: close };
  } catch (error) {
    await close();
    throw error;
  }
}

async function clientFor(
  { engine }: Application,
  login: string,
  password: string,
): Promise<TestClient> {
  const { user, token } = await logIn(engine, [login, { password }]);
  // Through the wire's form, so that what could not travel fails here too.
  const connection = new Connection(async (method, params) => {
    const sent = encodeWire(params);
    const { result } = await dispatch(engine, {
      method,
      params: () => decodeWire(sent) as unknown[],
      credentials: { kind: "session", user, token },
    });
    return decodeWire(encodeWire(result));
  });
  return Object.assign(new Client(connection), { user });
}
