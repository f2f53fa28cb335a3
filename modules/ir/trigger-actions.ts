// The actions that a trigger on any model can have.
import {
  type AnyRow,
  enqueue,
  Equal,
  Eval,
  extendModel,
  fields,
  Not,
  ValidationError,
} from "littoral";
import {
  checkPaths,
  existingAmong,
  modelNameOf,
  plainRecords,
} from "../../lib/system/any-record.ts";
import { callWebhook, randomToken, stringify } from "../../lib/system/mail.ts";
import { sendTemplate } from "./mail/template.ts";

function statesFor(action: string, { isRequired = true } = {}) {
  const isChosen = Equal(Eval("action"), `ir.trigger|${action}`);
  return { invisible: Not(isChosen), required: isRequired && isChosen };
}

export const TriggerActions = extendModel("ir.trigger", {
  fields: {
    email_template: fields.many2one("ir.email.template", "Template", {
      ondelete: "RESTRICT",
      domain: [["model", "=", Eval("model", -1)]],
      states: statesFor("send_mail"),
    }),
    webhook_url: fields.char("URL", { states: statesFor("call_webhook") }),
    webhook_secret: fields.char("Secret", {
      default: () => randomToken(),
      copy: false,
      states: statesFor("call_webhook"),
      help: "The receiver checks each call's signature with it.",
    }),
    webhook_fields: fields.char("Fields", {
      states: statesFor("call_webhook", { isRequired: false }),
      help: "What to send beside each record's id and name, with commas between: state, party.code",
    }),
  },
});

const namesIn = (list: string | null): string[] => list?.split(/[\s,]+/).filter(Boolean) ?? [];

TriggerActions.validate(["model", "webhook_url", "webhook_fields"], async (triggers, env) => {
  for (const { model, webhook_url, webhook_fields } of triggers) {
    checkPaths(env, (await model).name, namesIn(webhook_fields));
    if (
      webhook_url && !(/^https?:\/\/[^/@]+(\/|$)/i.test(webhook_url) && URL.canParse(webhook_url))
    ) {
      throw new ValidationError(
        "A webhook's URL starts with https:// or http://, and holds no login.",
      );
    }
  }
});

const mail = TriggerActions.method("mail_record", async ([trigger], env, id: number) => {
  const [record] = await existingAmong(env, (await trigger.model).name, [id]);
  const { id: template } = trigger.email_template;
  if (record && template) await sendTemplate(env, template, record);
});

// A task for each record, so that one for which the template fails holds up no other.
TriggerActions.reaction(
  "send_mail",
  "Send an e-mail",
  async (records: readonly AnyRow[], env, trigger) => {
    if (env.context.trigger_event !== "delete") {
      return void await Promise.all(records.map(({ id }) => enqueue(env, mail, [trigger], id)));
    }
    for (const record of records) {
      await sendTemplate(env, trigger.email_template.id!, record, { isKept: false });
    }
  },
);

const post = TriggerActions.method(
  "post_webhook",
  async ([trigger], env, id: string, body: string) => {
    const { active, webhook_url: url, webhook_secret: secret } = trigger;
    if (active && url) await callWebhook(env, { url, secret: secret ?? "", id, body });
  },
);

// The body is fixed now, and a task of its own posts it, so that each attempt sends the same.
TriggerActions.reaction(
  "call_webhook",
  "Call a webhook",
  async (records: readonly AnyRow[], env, trigger) => {
    const id = crypto.randomUUID();
    const body = stringify({
      id,
      trigger: trigger.name,
      event: env.context.trigger_event,
      model: modelNameOf(records[0]),
      records: await plainRecords(env, records, ["rec_name", ...namesIn(trigger.webhook_fields)]),
    });
    await enqueue(env, post, [trigger], id, body);
  },
);
