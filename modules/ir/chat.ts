import {
  type AnyRow,
  defineModel,
  type Env,
  expect,
  fields,
  msg,
  type Row,
  unique,
  UserError,
} from "littoral";
import { modelNameOf, readableRecord } from "../../lib/system/any-record.ts";
import { hasChat, listModels } from "../../lib/system/declared.ts";
import { isAddress, spellMailbox } from "../../lib/system/mail.ts";
import { readersAmong } from "../../lib/system/readers.ts";
import { sendMail } from "./mail/send.ts";
import { usersLike } from "./users.ts";

// Users reach these only through the channel's methods, which ask for the right to read the record.
const HIDDEN = { restricted: true, permits: ["read"], accessFrom: "resource" } as const;
const resource = fields.reference("Record", { required: true, ondelete: "CASCADE", index: true });

export const ChatMessage = defineModel("ir.chat.message", {
  ...HIDDEN,
  string: "Chat Message",
  fields: {
    resource,
    user: fields.many2one("res.user", "User"),
    content: fields.text("Message", { required: true, size: 20_000 }),
    audience: fields.selection([["internal", "Internal"], ["public", "Public"]], "Audience", {
      required: true,
      default: "internal",
    }),
  },
});

export const Follower = defineModel("ir.chat.follower", {
  ...HIDDEN,
  string: "Follower",
  fields: {
    resource,
    user: fields.many2one("res.user", "User", { ondelete: "CASCADE" }),
    email: fields.char("E-mail"),
  },
  constraints: {
    user_once: unique(["resource", "user"], "The user follows this record already."),
    email_once: unique(["resource", "email"], "The address follows this record already."),
  },
});

export const Chat = defineModel("ir.chat.channel", { string: "Chat", kind: "form" });

const READING = { access: "none", readonly: true } as const;
const WRITING = { access: "none" } as const;
const [record, optionalId] = [expect.anything, expect.optional(expect.integer)];

async function channel(env: Env, given: unknown): Promise<AnyRow> {
  const record = await readableRecord(env, given);
  if (!hasChat(env, modelNameOf(record))) throw new UserError("These records have no chat.");
  return record;
}

function followersOf(env: Env, record: AnyRow): Promise<Row<"ir.chat.follower">[]> {
  return env.model("ir.chat.follower").search([["resource", "=", record]]);
}

Chat.expose(
  "get_models",
  { ...READING, params: [] },
  (env) =>
    listModels(env).filter(({ hasChat }) => hasChat).map(({ name, string }) => [name, string]),
);

/** Adds a message to a record's chat, as the user, and tells its followers. */
export async function postToChat(
  env: Env,
  about: AnyRow,
  content: string,
  audience: "internal" | "public" = "internal",
): Promise<number> {
  if (!content.trim()) throw new UserError("A message cannot be empty.");
  const user = env.user.id ? await env.model("res.user").get(env.user.id) : null;
  const [[message], followers, author] = await Promise.all([
    env.model("ir.chat.message").create([{ resource: about, user, content, audience }]),
    followersOf(env, about),
    user?.rec_name ?? "",
  ]);
  const others = followers.flatMap(({ user }) => user.id && user.id !== env.user.id ? user.id : []);
  const readers = others.length ? await readersAmong(env, others, about) : [];
  await env.model("res.notification").create(readers.map((user) => ({
    user,
    label: author,
    description: content.trim().split("\n")[0].slice(0, 200).toWellFormed(),
    icon: "tryton-chat",
    model: modelNameOf(about),
    records: JSON.stringify([about.id]),
  })));
  const from = user?.email && isAddress(user.email)
    ? { name: author, address: user.email }
    : undefined;
  for (const { email } of audience === "public" ? followers : []) {
    if (email) {
      await sendMail(env, { from, to: email, subject: await about.rec_name, text: content, about });
    }
  }
  return message.id;
}

Chat.expose(
  "post",
  {
    ...WRITING,
    params: [record, expect.text, expect.optional(expect.oneOf("internal", "public"))],
  },
  async (env, given, content, audience) =>
    await postToChat(env, await channel(env, given), content, audience),
);

const MOST_MESSAGES = 1_000;

Chat.expose(
  "get",
  { ...READING, params: [record, optionalId, optionalId] },
  async (env, given, before, after) => {
    const newest = await env.model("ir.chat.message").search(
      [
        ["resource", "=", await channel(env, given)],
        before ? ["id", "<", before] : [],
        ["id", ">", after ?? 0],
      ],
      { order: [["id", "DESC"]], limit: MOST_MESSAGES },
    );
    return await Promise.all(
      newest.toReversed().map(async ({ id, create_date, user, content, audience }) => ({
        ...{ id, content, audience, timestamp: create_date, avatar_url: null },
        user: user.id ?? 0,
        author: await (await user)?.rec_name ?? null,
      })),
    );
  },
);

async function shown(
  who: Row<"res.user"> | string,
): Promise<{ type: string; key: string; name: string; avatar_url: null }> {
  if (typeof who === "string") return { type: "email", key: who, name: who, avatar_url: null };
  return { type: "user", key: who.login, name: await who.rec_name, avatar_url: null };
}

Chat.expose("get_followers", { ...READING, params: [record] }, async (env, given) => {
  const followers = await followersOf(env, await channel(env, given));
  const all = await Promise.all(
    followers.map(async ({ user, email }) => await shown(await user ?? email ?? "")),
  );
  return all.sort((left, right) => left.name.localeCompare(right.name));
});

const MOST_OFFERED = 20;

Chat.expose(
  "search_followers",
  { ...READING, params: [record, expect.text] },
  async (env, given, text) => {
    const about = await channel(env, given);
    const followers = await followersOf(env, about);
    const users = await env.model("res.user").search([
      ["id", "not in", followers.flatMap(({ user }) => user.id ?? [])],
      usersLike(text),
    ], { limit: 2 * MOST_OFFERED });
    const readers = await readersAmong(env, users.map(({ id }) => id), about);
    const address = isAddress(text) && !followers.some(({ email }) => email === text.toLowerCase())
      ? [text]
      : [];
    const offered = [...users.filter(({ id }) => readers.includes(id)), ...address];
    return await Promise.all(offered.slice(0, MOST_OFFERED).map(shown));
  },
);

/** Adds or removes a follower, and says so in the chat. */
async function follow(
  env: Env,
  about: AnyRow,
  who: Row<"res.user"> | string,
  follows: boolean,
): Promise<void> {
  const followers = env.model("ir.chat.follower");
  const values = typeof who === "string" ? { email: who } : { user: who };
  const present = (await followersOf(env, about)).filter(({ user, email }) =>
    typeof who === "string" ? email === who : user.id === who.id
  );
  if (follows === present.length > 0) return;
  await (follows ? followers.create([{ ...values, resource: about }]) : followers.delete(present));
  const { name } = await shown(who);
  const content = follows
    ? msg("{name} now follows this.", { name })
    : msg("{name} no longer follows this.", { name });
  await env.model("ir.chat.message").create([{ resource: about, content }]);
}

for (const [verb, follows] of [["subscribe", true], ["unsubscribe", false]] as const) {
  Chat.expose(
    verb,
    { ...WRITING, params: [record, expect.optional(expect.text)] },
    async (env, given, login = env.user.login) => {
      const about = await channel(env, given);
      const users = env.withContext({ active_test: follows }).model("res.user");
      const user = await users.find([["login", "=", login]]);
      if (!user || follows && !(await readersAmong(env, [user.id], about)).length) {
        throw new UserError(msg("No user {login} may read this record.", { login }));
      }
      await follow(env, about, user, follows);
    },
  );
  Chat.expose(
    `${verb}_email`,
    { ...WRITING, params: [record, expect.text] },
    async (env, given, address) => {
      await follow(
        env,
        await channel(env, given),
        spellMailbox({ address: address.trim().toLowerCase() }),
        follows,
      );
    },
  );
}
