import { defineModule } from "littoral";
import { ir } from "../ir/mod.ts";
import { FieldAccess, ModelAccess, ModelButton, Rule, RuleGroup } from "./access.ts";
import { ApiKey, apiKeyViews, NewKey, NewKeyForm } from "./api-key.ts";
import { ColumnWidth, OptionalColumn } from "./columns.ts";
import { Device } from "./device.ts";
import { Export, ExportLine } from "./export.ts";
import { groupLinks } from "./group-links.ts";
import { Group, Membership } from "./group.ts";
import { Favorite, Menu } from "./menu.ts";
import { Note, NoteReading } from "./note.ts";
import { Outbox } from "./outbox.ts";
import { ResetMail, ResetUser } from "./password-reset.ts";
import { Notification } from "./notification.ts";
import { Search, TreeState, Warning } from "./personal.ts";
import { Preferences } from "./preferences.ts";
import { rights } from "./rights.ts";
import { User } from "./user.ts";
import { views } from "./views.ts";

export { addPreferences, type PreferenceNames } from "./preferences.ts";

const models = [
  ...[User, Group, Membership, ApiKey, NewKeyForm, Preferences, Device, Notification],
  ...[ModelAccess, FieldAccess, RuleGroup, Rule, ModelButton, ...groupLinks],
  ...[Menu, Favorite, Warning, Search, TreeState, Note, NoteReading],
  ...[Export, ExportLine, ColumnWidth, OptionalColumn, ResetUser, ResetMail, Outbox],
];

declare module "littoral" {
  interface Declarations {
    res: typeof models[number];
  }
}

/** Users, groups and their rights. Every other module depends on it, and so on `ir`. */
export const res = defineModule({
  name: "res",
  depends: [ir],
  models,
  wizards: [NewKey],
  locale: new URL("./locale/", import.meta.url),
  data: [rights, views, apiKeyViews],
});
