import {
  type AnyRow,
  defineModel,
  type Env,
  Equal,
  Eval,
  fields,
  Not,
  sql,
  ValidationError,
} from "littoral";

/** What hangs from a record of any model, shares its rights, and goes with it. */
const RESOURCE = { accessFrom: "resource" } as const;
const resource = fields.reference("Record", { required: true, ondelete: "CASCADE" });

const isLink = Equal(Eval("type"), "link");

export const Attachment = defineModel("ir.attachment", {
  ...RESOURCE,
  string: "Attachment",
  order: [["create_date", "DESC"]],
  fields: {
    resource,
    name: fields.char("Name", { required: true }),
    type: fields.selection([["data", "File"], ["link", "Link"]], "Type", {
      required: true,
      default: "data",
    }),
    data: fields.binary("File", { filename: "name", states: { invisible: isLink } }),
    link: fields.char("Link", { states: { invisible: Not(isLink), required: isLink } }),
    description: fields.text("Description"),
    file_id: fields.computed(fields.char("File in a store")),
  },
});

// Files are always in the database, but the client's e-mail dialog searches on this.
Attachment.compute("file_id", { sql: () => sql`null::text` });

Attachment.validate(["link"], (attachments) => {
  // The client opens a link as it is, so a script would run with the reader's login.
  if (attachments.some(({ link }) => link && !/^(https?|ftp|mailto|tel|file):/i.test(link))) {
    throw new ValidationError(
      "A link must start with https:, http:, ftp:, mailto:, tel: or file:.",
    );
  }
});

export const Note = defineModel("ir.note", {
  ...RESOURCE,
  string: "Note",
  order: [["create_date", "DESC"]],
  fields: { resource, message: fields.text("Message") },
});

/** Hands the attachments, notes, mails and chat of some records to another, as in a merger. */
export async function moveResources(env: Env, from: readonly AnyRow[], to: AnyRow): Promise<void> {
  const [attachments, notes] = [env.model("ir.attachment"), env.model("ir.note")];
  await attachments.write(await attachments.search([["resource", "in", from]]), { resource: to });
  await notes.write(await notes.search([["resource", "in", from]]), { resource: to });
  const [mails, messages] = [env.model("ir.email"), env.model("ir.chat.message")];
  await mails.write(await mails.search([["resource", "in", from]]), { resource: to });
  await messages.write(await messages.search([["resource", "in", from]]), { resource: to });
}
