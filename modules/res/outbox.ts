// The outbox's buttons, which name a group and so cannot be in `ir`.
import { Equal, Eval, extendModel, Not } from "littoral";
import { dispatch, giveUp } from "../ir/mail/email.ts";

export const Outbox = extendModel("ir.email");

const FOR_ADMINISTRATORS = { groups: ["group_admin"] };

Outbox.button("retry", {
  ...FOR_ADMINISTRATORS,
  string: "Send Now",
  icon: "tryton-send",
  states: { invisible: Equal(Eval("state"), "sent") },
}, (mails, env) => dispatch(env, mails.filter(({ state }) => state !== "sent")));

Outbox.button("give_up", {
  ...FOR_ADMINISTRATORS,
  string: "Do Not Send",
  icon: "tryton-cancel",
  states: { invisible: Not(Equal(Eval("state"), "waiting")) },
}, (mails, env) => giveUp(env, mails));
