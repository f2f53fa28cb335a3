import {
  type AnyRow,
  defineModel,
  type Env,
  expect,
  fields,
  type Method,
  msg,
  type Row,
  UserError,
  ValidationError,
} from "littoral";
import {
  checkOverSelf,
  evaluateOn,
  isReadable,
  linkChoices,
  linkedRecords,
  modelNameOf,
  modelTitleOf,
  plainRecords,
  readableRecord,
} from "../../../lib/system/any-record.ts";
import {
  checkText,
  filledText,
  isAddress,
  mailboxesIn,
  printAction,
  spellMailbox,
} from "../../../lib/system/mail.ts";
import { CONFIGURATION } from "../choices.ts";
import { sendMail } from "./send.ts";

const byField = (string: string) =>
  fields.selection("get_links", string, { help: "A link to users or parties." });
const byPyson = (string: string) =>
  fields.char(string, {
    help: 'Encoded PYSON over "self" that gives addresses, such as ["desk@example.com"].',
  });

export const EmailTemplate = defineModel("ir.email.template", {
  ...CONFIGURATION,
  string: "E-mail Template",
  order: [["name", "ASC"]],
  fields: {
    name: fields.char("Name", { required: true, translate: true }),
    model: fields.many2one("ir.model", "Model", { required: true }),
    recipients: byField("To"),
    recipients_pyson: byPyson("Also to"),
    recipients_secondary: byField("Cc"),
    recipients_secondary_pyson: byPyson("Also cc"),
    recipients_hidden: byField("Bcc"),
    recipients_hidden_pyson: byPyson("Also bcc"),
    subject: fields.char("Subject", {
      translate: true,
      help: "It may hold values, such as ${record.name}.",
    }),
    body: fields.text("Message", {
      translate: true,
      help: "HTML, with values such as ${record.name}, and lines #if, #for and #end.",
    }),
    reports: fields.many2many("ir.action.report", "Reports", {
      through: ["ir.email.template-ir.action.report", "template", "report"],
    }),
  },
});

export const TemplateReport = defineModel("ir.email.template-ir.action.report", {
  ...CONFIGURATION,
  string: "Report of an E-mail Template",
  fields: {
    template: fields.many2one("ir.email.template", "Template", {
      required: true,
      ondelete: "CASCADE",
    }),
    report: fields.many2one("ir.action.report", "Report", { required: true, ondelete: "CASCADE" }),
  },
});

type Template = Row<"ir.email.template">;

const LISTS = ["recipients", "recipients_secondary", "recipients_hidden"] as const;

for (const list of LISTS) {
  EmailTemplate.choices(
    list,
    ["model"],
    async (template, env) => linkChoices(env, (await template.model)?.name ?? ""),
  );
}

EmailTemplate.validate("all", async (templates, env) => {
  for (const template of templates) {
    const { name } = await template.model;
    await Promise.all([template.subject, template.body].map((text) => checkText(text ?? "")));
    for (const list of LISTS) checkOverSelf(env, name, template[`${list}_pyson`] || "[]");
    if ((await template.reports).some(({ model }) => model && model !== name)) {
      throw new ValidationError("A template attaches only reports of its own model.");
    }
  }
});

/** Somebody to write to, and the code of their language. */
export interface Addressee {
  readonly name?: string | null;
  readonly address: string;
  readonly language?: string | null;
  /** The record that holds the address. A user who may not read that is not told it. */
  readonly source?: AnyRow;
}

/** How to write to some records. A module overrides it for a model of its own. */
export const addresseesOf: Method<
  "ir.email.template",
  [model: string, ids: number[]],
  Addressee[]
> = EmailTemplate.method(
  "addressees_of",
  async (_none, env, model: string, ids: number[]): Promise<Addressee[]> => {
    const users = model === "res.user"
      ? await env.model("res.user").search([["id", "in", ids]])
      : [];
    return await Promise.all(
      users.map(async ({ name, email, language }) => ({
        name,
        address: email ?? "",
        language: (await language)?.code,
      })),
    );
  },
);

async function addresseesAmong(
  env: Env,
  linked: readonly [string, number[]][],
): Promise<Addressee[]> {
  const found = await Promise.all(
    linked.map(([model, ids]) => env.call(addresseesOf, [], model, ids)),
  );
  const valid = found.flat().filter(({ address }) => isAddress(address));
  const isShown = await Promise.all(valid.map(({ source }) => !source || isReadable(env, source)));
  return valid.filter((_, at) => isShown[at]);
}

async function listOf(
  env: Env,
  template: Template,
  list: typeof LISTS[number],
  record: AnyRow,
): Promise<Addressee[]> {
  const [field, encoded] = [template[list], template[`${list}_pyson`]];
  const given = encoded ? [await evaluateOn(env, encoded, record)].flat(2) : [];
  // As with a link, a record's misspelt address is left out.
  const typed = await Promise.all(
    given.flatMap((each) =>
      typeof each === "string"
        ? mailboxesIn(each).catch((error) =>
          error instanceof UserError ? [] : Promise.reject(error)
        )
        : []
    ),
  );
  return [
    ...await addresseesAmong(env, field ? await linkedRecords(env, record, [field]) : []),
    ...typed.flat(),
  ];
}

interface Filled {
  readonly to: string[];
  readonly cc: string[];
  readonly bcc: string[];
  readonly subject: string;
  readonly body: string;
  readonly reports: number[];
  readonly language?: string;
}

const spelled = (
  addressees: readonly Addressee[],
): string[] => [...new Set(addressees.map(spellMailbox))];

/** In the language of its first recipient who has one. Through `asCaller`, within the user's rights. */
async function fill(
  env: Env,
  template: Template,
  record: AnyRow,
  reader: (env: Env) => Env,
): Promise<Filled> {
  const { name } = await template.model;
  if (name !== modelNameOf(record)) {
    throw new UserError(msg("This template is for {model}.", { model: name }));
  }
  const lists = await Promise.all(LISTS.map((list) => listOf(reader(env), template, list, record)));
  const language = lists.flat().find(({ language }) => language)?.language ?? env.context.language;
  const [to, cc, bcc] = lists.map(spelled);
  return await env.inLanguage(language, async (env) => {
    const worded = await env.model("ir.email.template").get(template.id);
    return {
      ...{ to, cc, bcc, language },
      subject: (await filledText(reader(env), worded.subject, record, false)).replace(/\s+/g, " ")
        .trim(),
      body: await filledText(reader(env), worded.body, record, true),
      reports: (await template.reports).map(({ id }) => id),
    };
  });
}

/** Mails a record with a template, its reports attached. With nobody to write to, it sends nothing. */
export async function sendTemplate(
  env: Env,
  template: number,
  record: AnyRow,
  { isKept = true } = {},
): Promise<Row<"ir.email"> | null> {
  const row = await env.model("ir.email.template").get(template);
  const { body, reports, language, ...mail } = await fill(env, row, record, (env) => env);
  if (![mail.to, mail.cc, mail.bcc].flat().length) return null;
  const files = await env.inLanguage(
    language,
    (env) => Promise.all(reports.map((report) => printAction(env, report, record))),
  );
  return await sendMail(env, { ...mail, html: body, files, about: isKept ? record : undefined });
}

const FOR_READERS = { access: "none", readonly: true } as const;

EmailTemplate.expose(
  "get",
  { ...FOR_READERS, params: [expect.integer, expect.integer] },
  async (env, id, recordId) => {
    const template = await env.model("ir.email.template").get(id);
    const record = await readableRecord(env, [(await template.model).name, recordId]);
    const { language: _language, ...filled } = await fill(
      env,
      template,
      record,
      (env) => env.asCaller(),
    );
    return Object.fromEntries(
      Object.entries(filled).filter(([, value]) => value.length),
    );
  },
);

EmailTemplate.expose(
  "get_default",
  { ...FOR_READERS, params: [expect.text, expect.integer] },
  async (env, model, id) => {
    const record = await readableRecord(env, [model, id]);
    const to = spelled(
      await addresseesAmong(env.asCaller(), [
        [model, [id]],
        ...await linkedRecords(env.asCaller(), record),
      ]),
    );
    const [{ rec_name }] = await plainRecords(env.asCaller(), [record], ["rec_name"]);
    return { ...to.length && { to }, subject: `${modelTitleOf(env, record)}: ${rec_name}` };
  },
);
