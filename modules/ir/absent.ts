// The client asks for these features whether or not a server has them. Each answers that it is off.
import { defineModel, expect, UserError } from "littoral";

const FOR_ALL = { access: "none", readonly: true } as const;
const ANY = Array(10).fill(expect.anything);

export const Chat = defineModel("ir.chat.channel", { string: "Chat", kind: "form" });
Chat.expose("get_models", { ...FOR_ALL, params: [] }, () => []);

function refuseEmail(): never {
  throw new UserError("This server does not send e-mail.");
}

export const Email = defineModel("ir.email", { string: "E-mail", kind: "form" });
Email.expose("complete", { ...FOR_ALL, params: ANY }, () => []);
Email.expose("send", { ...FOR_ALL, params: ANY }, refuseEmail);

export const EmailTemplate = defineModel("ir.email.template", { string: "Template", kind: "form" });
EmailTemplate.expose("get_default", { ...FOR_ALL, params: ANY }, refuseEmail);

// The client remembers these two by itself until the page is reloaded.
export const ColumnWidth = defineModel("ir.ui.view_tree_width", {
  string: "Column Width",
  kind: "form",
});
ColumnWidth.expose("set_width", { ...FOR_ALL, params: ANY }, () => null);
ColumnWidth.expose("reset_width", { ...FOR_ALL, params: ANY }, () => null);

export const OptionalColumn = defineModel("ir.ui.view_tree_optional", {
  string: "Optional Column",
  kind: "form",
});
OptionalColumn.expose("set_optional", { ...FOR_ALL, params: ANY }, () => null);
