import { defineModule } from "littoral";
import { Chat, ChatMessage, Follower } from "./chat.ts";
import { ColumnWidth, OptionalColumn } from "./columns.ts";
import { EmailDialog } from "./mail/dialog.ts";
import { Email } from "./mail/email.ts";
import { EmailTemplate, TemplateReport } from "./mail/template.ts";
import { mailViews } from "./mail/views.ts";
import {
  Action,
  Keyword,
  UrlAction,
  Window,
  WindowTab,
  WindowView,
  WizardAction,
} from "./action.ts";
import { Cron, crons } from "./cron.ts";
import { Today } from "./date.ts";
import { GlobalSearch } from "./global-search.ts";
import { Icon, icons } from "./icon.ts";
import { Language, languages } from "./language.ts";
import { Log } from "./log.ts";
import { Menu } from "./menu.ts";
import { Message } from "./message.ts";
import { Model, ModelData, Module } from "./model.ts";
import { ModelField } from "./model-field.ts";
import { Property } from "./property.ts";
import { Task } from "./queue.ts";
import { ReportAction } from "./report.ts";
import { Attachment, Note } from "./resource.ts";
import { Sequence, SequenceType } from "./sequence.ts";
import { Translation } from "./translation.ts";
import { TriggerActions } from "./trigger-actions.ts";
import { Trigger, TriggerLog } from "./trigger.ts";
import { View } from "./view.ts";
import { views } from "./views/mod.ts";

export { cron } from "./cron.ts";
export { createInEachLanguage } from "./each-language.ts";
export { postToChat } from "./chat.ts";
export { findAddressees } from "./mail/dialog.ts";
export { type NewMail, sendMail } from "./mail/send.ts";
export { type Addressee, addresseesOf, sendTemplate } from "./mail/template.ts";
export { eraseResources } from "./erase.ts";
export { moveResources } from "./resource.ts";
export { nextNumbers, type NumberOptions, withNumbers } from "./numbers.ts";

const models = [
  ...[Module, ModelData, Model, ModelField, GlobalSearch, View, Icon, Menu, Message],
  ...[Action, Window, WindowView, WindowTab, WizardAction, UrlAction, ReportAction, Keyword],
  ...[Attachment, Note, Log, Sequence, SequenceType, Property, Task, Cron],
  ...[Email, EmailDialog, EmailTemplate, TemplateReport, Chat, ChatMessage, Follower],
  ...[Trigger, TriggerLog, TriggerActions, ColumnWidth, OptionalColumn],
  ...[Language, Translation, Today],
];

declare module "littoral" {
  interface Declarations {
    ir: typeof models[number];
  }
}

/** What the framework keeps of itself: modules, views, actions, menus, attachments and sequences. */
export const ir = defineModule({
  name: "ir",
  depends: [],
  models,
  data: [icons, views, mailViews, crons, languages],
  locale: new URL("./locale/", import.meta.url),
  migrations: [{
    name: "english_is_translatable",
    after: (env) => env.model("ir.lang").write([env.ref("ir.lang_en")], { translatable: true }),
  }],
});
