import { MailServer } from "../support/mail-server.ts";
import { Server } from "../support/process.ts";
import { same } from "../support/same.ts";
import { Site } from "../support/site.ts";
import { tasks } from "../support/tasks.ts";

Deno.test("a process that is killed in mid-send sends again, under the same Message-ID", async () => {
  await using smtp = await MailServer.start();
  const variables = { ...smtp.variables, QUEUE_WORKER: "1" };
  await using site = await Site.open([tasks], variables);
  const mails = site.admin.model("ir.email");
  const job = await site.admin.model("task.job").make();
  const id = await mails.send("ann@example.org", "", "", "Hello", "", [], ["task.job", job]);

  // It has the mail, and never says so.
  smtp.beforeAnswer = () => new Promise(() => {});
  await using worker = Server.spawn(
    ["worker"],
    { ...variables, DATABASE_URL: site.url },
    "tests/support/tasks.ts",
  );
  const first = await smtp.next();
  await worker.stop("SIGKILL");
  same(await mails.one(id, "state"), "waiting");

  smtp.beforeAnswer = () => {};
  await site.sql("update littoral.ir_queue set scheduled_at = '2000-01-01'");
  await site.app.drain();
  same(smtp.take().map(({ messageId }) => messageId), [first.messageId]);
  same(await mails.one(id, "state", "message_id"), { state: "sent", message_id: first.messageId });
});
