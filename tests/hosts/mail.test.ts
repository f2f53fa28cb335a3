import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { Folder } from "../support/folder.ts";
import { certificates, supabaseFunction } from "../support/hosts.ts";
import { MailServer } from "../support/mail-server.ts";
import { modelId } from "../support/post-office.ts";
import { Server, until } from "../support/process.ts";
import { same } from "../support/same.ts";
import { migratedDatabase } from "../support/site.ts";

const HOSTS = {
  "today's Deno": (variables) => Server.start([], variables),
  "the Supabase function": supabaseFunction,
};

Deno.test("mail over TLS", async (t) => {
  const { ca, certificate: cert, key } = await certificates();
  using folder = new Folder();
  const DENO_CERT = fileURLToPath(folder.write("authority.pem", ca));
  const onAuth = ({ username, password }, _session, answer) =>
    password === "p@ss" ? answer(null, { user: username }) : answer(new Error("Wrong"));

  for (const [host, start] of Object.entries(HOSTS)) {
    for (const scheme of ["smtps", "smtp"]) {
      await t.step(`${scheme === "smtp" ? "STARTTLS" : scheme}, from ${host}`, async () => {
        await using smtp = await MailServer.start({
          cert,
          key,
          onAuth,
          authOptional: false,
          secure: scheme === "smtps",
        });
        const DATABASE_URL = await migratedDatabase();
        const at = (name) => ({
          ...smtp.variables,
          DATABASE_URL,
          DENO_CERT,
          SMTP_URL: `${scheme}://desk:p%40ss@${name}:${smtp.port}`,
        });
        const content = crypto.getRandomValues(new Uint8Array(60_000));
        const send = async ({ visitor }) => {
          const admin = await visitor.login();
          const about = ["party.party", await admin.model("party.party").make()];
          const mails = admin.model("ir.email");
          const id = await mails.send(
            "ann@example.org",
            "",
            "",
            "Thé",
            "Hi",
            [["a.bin", content]],
            about,
          );
          await until(() => mails.one(id, "attempts"));
          return await mails.one(id, "state", "error");
        };
        {
          await using server = await start(at("localhost"));
          same(await send(server), { state: "sent", error: null });
          const [{ session, subject, attachments }] = smtp.take();
          same([session, subject], [{ secure: true, user: "desk" }, "Thé"]);
          same(new Uint8Array(attachments[0].content), content);
        }
        // The certificate is not for this name.
        await using server = await start(at("127.0.0.1"));
        const { state, error } = await send(server);
        same([state, smtp.take(), server.isRunning], ["waiting", [], true]);
        assert.match(error, /cert/i);
      });
    }
  }
});

Deno.test("the Supabase function calls a webhook", async () => {
  const calls = [];
  await using receiver = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    async (request) => {
      calls.push(await request.json());
      return new Response("Thanks");
    },
  );
  await using server = await supabaseFunction({
    DATABASE_URL: await migratedDatabase(),
    WEBHOOK_ALLOW_PRIVATE: "1",
  });
  const admin = await server.visitor.login();
  await admin.model("ir.trigger").make({
    name: "New",
    model: await modelId(admin, "party.party"),
    on_create_: true,
    action: "ir.trigger|call_webhook",
    webhook_url: `http://127.0.0.1:${receiver.addr.port}/`,
  });
  await admin.model("party.party").make({ name: "Ann" });
  await until(() =>
    admin.model("ir.queue").search_count([["method", "=", "post_webhook"], ["state", "=", "done"]])
  );
  same(calls.map(({ records }) => records[0].rec_name), ["Ann"]);
});
