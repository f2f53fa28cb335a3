import { defineModule, record } from "littoral";
import { Chat, ColumnWidth, Email, EmailTemplate, Language, OptionalColumn } from "./absent.ts";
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
import { GlobalSearch } from "./global-search.ts";
import { Icon, icons } from "./icon.ts";
import { Menu } from "./menu.ts";
import { Message } from "./message.ts";
import { Model, ModelData, Module } from "./model.ts";
import { Property } from "./property.ts";
import { Task } from "./queue.ts";
import { ReportAction } from "./report.ts";
import { Attachment, Log, Note } from "./resource.ts";
import { Sequence } from "./sequence.ts";
import { View } from "./view.ts";
import { views } from "./views.ts";

export { cron } from "./cron.ts";
export { moveResources } from "./resource.ts";
export { nextNumbers, type NumberOptions, withNumbers } from "./numbers.ts";

const models = [
  ...[Module, ModelData, Model, GlobalSearch, View, Icon, Menu, Message],
  ...[Action, Window, WindowView, WindowTab, WizardAction, UrlAction, ReportAction, Keyword],
  ...[Attachment, Note, Log, Sequence, Property, Task, Cron],
  ...[Chat, Email, EmailTemplate, ColumnWidth, OptionalColumn, Language],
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
  data: [icons, views, crons, record("ir.lang", "lang_en", { code: "en", name: "English" })],
});
