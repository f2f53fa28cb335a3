import assert from "node:assert/strict";
import { decodeWire, encodeWire } from "../../lib/wire/json.ts";
import { PASSWORD, setQuickPassword } from "./password.ts";

export { PASSWORD };

/** A call that did not give a result. `kind` is the error's class, or the HTTP status. */
export class Failure extends Error {
  constructor(readonly kind: string | number, readonly args: unknown[]) {
    super(`${kind}: ${args.filter((part) => typeof part === "string").join(" ")}`);
  }
}

/** Asserts that a call fails in this way, and answers with the failure. */
export async function refused(
  call: Promise<unknown>,
  message: RegExp = /./,
  kind: string | number = "UserError",
): Promise<Failure> {
  const failure = await call.then(
    (result) => assert.fail(`Expected ${kind} ${message}, got ${encodeWire(result)}`),
    (error) => error,
  );
  assert.equal(failure.kind, kind, failure.stack);
  assert.match(failure.message, message);
  return failure;
}

type Fetch = (request: Request) => Response | Promise<Response>;

/** Speaks JSON-RPC as a user's program would. */
export class Client {
  id = 0;
  /** Where it is known, `newUser` stores a quick password there itself. */
  databaseUrl?: string;

  constructor(
    readonly base: string,
    readonly fetch: Fetch = globalThis.fetch,
    readonly authorization?: string,
    readonly context = {},
  ) {}

  async request(path: string, { headers, ...init }: RequestInit = {}): Promise<Response> {
    const { authorization } = this;
    return await (0, this.fetch)(
      new Request(this.base + path, {
        ...init,
        headers: {
          "content-type": "application/json",
          ...authorization && { authorization },
          ...headers,
        },
      }),
    );
  }

  /** Sends the parameters as they are. */
  async send(method: string, ...params) {
    const response = await this.request("/main/rpc/", {
      method: "POST",
      body: encodeWire({ id: 1, method, params }),
    });
    const { result, error } = decodeWire(await response.text());
    if (error) throw new Failure(response.ok ? error[0] : response.status, error[1]);
    return result;
  }

  /** Adds the context. */
  call(method: string, ...params) {
    return this.send(method, ...params, this.context);
  }

  withContext(context): Client {
    return Object.assign(
      new Client(this.base, this.fetch, this.authorization, { ...this.context, ...context }),
      { id: this.id },
    );
  }

  /** The same login at another server. */
  at(base: string, fetch?: Fetch): Client {
    return Object.assign(new Client(base, fetch, this.authorization, this.context), {
      id: this.id,
    });
  }

  async login(login = "admin", password = PASSWORD): Promise<Client> {
    const [id, token] = await this.send("common.db.login", login, { password }, "en");
    return Object.assign(
      new Client(this.base, this.fetch, `Session ${btoa(`${login}:${id}:${token}`)}`),
      { id },
    );
  }

  /** Each property is a method of the model. `one` and `make` read and create a single record. */
  model(name: string) {
    const call = (method, ...params) => this.call(`model.${name}.${method}`, ...params);
    const helpers = {
      make: async (values = {}) => (await call("create", [values]))[0],
      one: async (id, ...names) => {
        const [{ id: _id, ...values }] = await call("read", [id], names);
        return names.length === 1 && names[0] in values ? values[names[0]] : values;
      },
      then: undefined,
    };
    return new Proxy(helpers, {
      get: (known, method) =>
        method in known ? known[method] : (...params) => call(method, ...params),
    });
  }

  /** Starts a wizard on some records. */
  async wizard(name: string, model?: string, ids: number[] = []) {
    const client = this.withContext(
      model ? { active_model: model, active_id: ids[0], active_ids: ids } : {},
    );
    const [id, start] = await client.call(`wizard.${name}.create`);
    return {
      id,
      step: (state = start, forms = {}) => client.call(`wizard.${name}.execute`, id, forms, state),
      end: () => client.call(`wizard.${name}.delete`, id),
    };
  }

  /** Creates a user in these groups, and logs in. */
  async newUser(groups: number[] = []): Promise<Client> {
    const login = `user-${crypto.randomUUID()}`;
    await this.model("res.user").make({
      name: "Clerk",
      login,
      groups: [["add", groups]],
      ...!this.databaseUrl && { password: PASSWORD },
    });
    if (this.databaseUrl) await setQuickPassword(this.databaseUrl, login);
    return await this.login(login);
  }
}
