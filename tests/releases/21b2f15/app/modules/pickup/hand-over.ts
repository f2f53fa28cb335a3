import { Button, defineModel, defineWizard, fields, StateTransition, StateView } from "littoral";

export const HandOverForm = defineModel("workshop.hand_over.ask", {
  string: "Hand Over",
  kind: "form",
  fields: { date: fields.date("Date", { required: true, default: (env) => env.today() }) },
});

export const HandOver = defineWizard("workshop.hand_over", {
  start: "ask",
  states: {
    ask: StateView("workshop.hand_over.ask", "hand_over_form", [
      Button("Cancel", "end"),
      Button("Hand Over", "hand_over", { default: true }),
    ]),
    hand_over: StateTransition(),
  },
});

HandOver.transition("hand_over", async (wizard, env) => {
  const repairs = await wizard.records("workshop.repair");
  await env.model("workshop.repair").write(repairs, { collected_on: wizard.form("ask").date });
  return "end";
});
