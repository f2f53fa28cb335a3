// What the client's e-mail dialog calls.
import { expect, extendModel, type Method } from "littoral";
import { readableRecord } from "../../../lib/system/any-record.ts";
import { isAddress, type MailFile, printAction, spellMailbox } from "../../../lib/system/mail.ts";
import { usersLike } from "../users.ts";
import { sendMail, textAsHtml } from "./send.ts";
import type { Addressee } from "./template.ts";

export const EmailDialog = extendModel("ir.email");

const text = expect.optional(expect.text);

function file(given: unknown): MailFile {
  const [name, content] = expect.list(expect.anything)(given);
  return {
    name: expect.text(name),
    content: content instanceof Uint8Array
      ? content
      : new TextEncoder().encode(expect.text(content)),
  };
}

/** The client takes ids from HTML, so they may come as text. */
const ids = expect.optional(
  expect.list((id) => expect.integer(typeof id === "string" ? Number(id) : id)),
);

EmailDialog.expose(
  "send",
  {
    access: "none",
    params: [
      text,
      text,
      text,
      text,
      text,
      expect.optional(expect.list(file)),
      expect.anything,
      ids,
      ids,
    ],
  },
  async (env, to, cc, bcc, subject = "", body = "", uploads, record, reports, attachments) => {
    const about = await readableRecord(env, record);
    const files = uploads ?? [];
    for (const report of reports ?? []) {
      files.push(await printAction(env.asCaller(), report, about));
    }
    const attached = await env.asCaller().model("ir.attachment")
      .read(attachments ?? [], ["name", "data"]);
    files.push(...attached.map(({ name, data }) => file([name, data ?? ""])));
    const { name, email, signature } = await env.model("res.user").get(env.user.id);
    const from = email && isAddress(email) ? { name, address: email } : undefined;
    const html = signature ? `${body}<br>\n-- <br>\n${textAsHtml(signature)}` : body;
    return (await sendMail(env, { from, to, cc, bcc, subject, html, files, about })).id;
  },
);

/** Those whose name or address holds a text. A module overrides it to add its own. */
export const findAddressees: Method<"ir.email", [text: string, limit: number], Addressee[]> =
  EmailDialog.method(
    "find_addressees",
    async (_none, env, text: string, limit: number): Promise<Addressee[]> => {
      const users = await env.model("res.user").search([
        ["email", "like", "%@%"],
        usersLike(text),
      ], { limit });
      return users.map(({ name, email }) => ({ name, address: email ?? "" }));
    },
  );

EmailDialog.expose(
  "complete",
  { access: "none", readonly: true, params: [expect.text, expect.optional(expect.count)] },
  async (env, typed, limit = 10) => {
    const earlier = typed.slice(0, typed.lastIndexOf(",") + 1);
    const last = typed.slice(earlier.length).trim();
    const found = last ? await env.call(findAddressees, [], last, Math.min(limit, 100)) : [];
    const spelled = new Set(found.filter(({ address }) => isAddress(address)).map(spellMailbox));
    // The more of an address the text makes up, the better the match.
    return [...spelled].sort((left, right) => left.length - right.length).slice(0, limit)
      .map((address) => [last.length / address.length, address, `${earlier} ${address}`.trim()]);
  },
);
