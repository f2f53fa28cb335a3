import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { MailServer } from "../support/mail-server.ts";
import { modelId } from "../support/post-office.ts";
import { Server, until } from "../support/process.ts";
import { same } from "../support/same.ts";
import { Screen } from "../support/screen.ts";
import { migratedDatabase } from "../support/site.ts";

Deno.test("mail, chat, triggers and columns", async (t) => {
  await using smtp = await MailServer.start();
  const DATABASE_URL = await migratedDatabase();
  await using server = await Server.start(["start"], { DATABASE_URL, ...smtp.variables });
  await using screen = await Screen.open(server.visitor.base);
  const { page } = screen;
  const step = screen.steps(t);
  const admin = await server.visitor.login();
  const clerk = await admin.newUser();
  await admin.model("res.user").write([clerk.id], { login: "clerk", email: "clerk@example.org" });
  await admin.model("party.party").make({
    name: "Hettie",
    contact_mechanisms: [["create", [{ type: "email", value: "hettie@example.org" }]]],
  });
  await admin.model("ir.email.template").make({
    name: "Welcome",
    model: await modelId(admin, "party.party"),
    recipients: "contact_mechanisms",
    recipients_hidden_pyson: '["desk@example.org"]',
    subject: "Welcome, ${record.name}",
    body: "<p>Dear <b>${record.name}</b>,</p>",
  });
  const openParty = async () => {
    await screen.menu("Parties", "Parties");
    await screen.openRow("Hettie");
  };
  const leave = async () => {
    await page.context().clearCookies();
    await page.evaluate("localStorage.clear()");
  };
  await screen.logIn("clerk");

  await step("a user sends a template with a file, and finds the mail on the record", async () => {
    await openParty();
    await screen.tool("email");
    await screen.here.getByLabel("Welcome").check();
    await screen.press("OK");
    await screen.here.locator("input[type=file]").setInputFiles({
      name: "terms.txt",
      mimeType: "text/plain",
      buffer: Buffer.from("Terms"),
    });
    await screen.shoot("mail dialog");
    await screen.press("Send");
    const { envelope, subject, text, attachments: [file] } = await smtp.next();
    same([envelope, subject, text.trim(), String(file.content)], [
      ["hettie@example.org", "desk@example.org"],
      "Welcome, Hettie",
      "Dear Hettie,",
      "Terms",
    ]);
    await screen.choose("relate", "E-mails");
    await screen.openRow("Welcome, Hettie");
    await screen.shoot("mail form");
  });

  await step("and adds a follower to the chat", async () => {
    await openParty();
    await screen.tool("chat");
    await screen.pick(screen.here.getByPlaceholder("Add a follower"), "Admin");
    await screen.here.getByPlaceholder("Enter a message").fill("Hettie has moved");
    await screen.click(screen.here.locator(".chat button[type=submit]"));
    assert.match(
      await screen.here.locator(".chat-messages").innerText(),
      /now follows.*has moved/s,
    );
    await screen.shoot("chat");
  });

  await step("a column's width survives a reload", async () => {
    const column = screen.here.locator("table.tree th", { hasText: "Code" });
    const width = async () => (await column.boundingBox()).width;
    await screen.menu("Parties", "Parties");
    const before = await width();
    const { x, y } = await column.locator(".resizer").boundingBox();
    await page.mouse.move(x + 1, y + 5);
    await page.mouse.down();
    await page.mouse.move(x + 151, y + 5, { steps: 5 });
    await page.mouse.up();
    // The client saves widths as their tab closes.
    await screen.choose("tab", "Close Tab");
    await page.reload();
    await page.locator("#menu tbody tr").first().waitFor();
    await screen.idle();
    await screen.menu("Parties", "Parties");
    assert(await width() > before + 75, `${before}, then ${await width()}`);
  });

  await leave();
  await screen.logIn();

  await step("the follower opens the notification", async () => {
    await screen.click(page.locator("#user-preferences > a"));
    await screen.shoot("notification");
    await screen.click(page.locator(".notification-item", { hasText: "Hettie has moved" }));
    same(await until(() => screen.field("name").inputValue()), "Hettie");
    await screen.idle();
    same(await admin.model("res.notification").get_count(), 0);
    await screen.click(page.locator("#user-preferences > a"));
    await screen.click(page.locator(".notification-action"));
    assert.match((await screen.rows()).join(), /Hettie has moved Clerk/);
  });

  await step("the outbox shows what has left, and why the rest has not", async () => {
    smtp.refusals.set("gone@example.org", 550);
    const [party] = await admin.model("party.party").search([]);
    await admin.model("ir.email").send("gone@example.org", "", "", "Lost", "Hi", [], [
      "party.party",
      party,
    ]);
    await screen.menu("Administration", "E-mail", "Outbox");
    await screen.click(screen.here.getByRole("tab", { name: "All" }));
    await screen.shoot("outbox");
    assert.match((await screen.rows()).join("\n"), /Lost.*Failed\n.*Welcome, Hettie.*Sent/);
    await screen.openRow("Lost");
    assert.match(await screen.field("error").inputValue(), /550/);
    await screen.shoot("failed mail");
    await screen.menu("Administration", "E-mail", "Templates");
    await screen.openRow("Welcome");
    await screen.shoot("template");
  });

  await step("an administrator sets up a trigger", async () => {
    await screen.menu("Administration", "Triggers");
    await screen.tool("new_");
    await screen.fill({ name: "Greet" });
    await screen.pick("model", "party.party");
    await screen.field("on_create_").check();
    await screen.field("action").selectOption({ label: "Send an e-mail" });
    await screen.idle();
    await screen.pick("email_template", "Welcome");
    await screen.tool("save");
    await screen.shoot("trigger");
    await clerk.model("party.party").make({ name: "Ivo" });
    same((await smtp.next()).subject, "Welcome, Ivo");
  });

  const forget = async (address) => {
    await leave();
    await page.goto(address);
    await page.fill("#login", "clerk");
    await screen.idle();
    await page.keyboard.press("Enter");
    await screen.click(page.getByText("Reset forgotten password"));
    return await screen.here.innerText();
  };

  await step("a forgotten password is mailed", async () => {
    assert.match(await forget(server.visitor.base), /check your mailbox/);
    await screen.logIn("clerk", /password is: (\S+)/.exec((await smtp.next()).text)[1]);
  });

  await step("or the user is told that it cannot be", async () => {
    await using bare = await Server.start(["start"], { DATABASE_URL });
    assert.match(await forget(bare.visitor.base), /Ask an administrator/);
    await screen.shoot("no mail server");
    same((await screen.takeProblems()).length, 1);
  });
});
