import { Button, defineModel, defineWizard, StateTransition, StateView } from "littoral";

export const ConfigStart = defineModel("company.company.config.start", {
  string: "Set Up a Company",
  kind: "form",
});

const cancel = Button("Cancel", "end", { icon: "tryton-cancel" });

/** Makes a company, and gives it to every user who has none. */
export const Config = defineWizard("company.company.config", {
  start: "start",
  states: {
    start: StateView("company.company.config.start", "company_config_start_view_form", [
      cancel,
      Button("Next", "company", { icon: "tryton-forward", default: true }),
    ]),
    company: StateView("company.company", "company_view_form", [
      cancel,
      Button("Add", "add", { icon: "tryton-ok", default: true }),
    ]),
    add: StateTransition(),
  },
});

Config.transition("add", async (wizard, env) => {
  const [company] = await env.model("company.company").create([wizard.values("company")]);
  const users = env.model("res.user");
  await users.write(await users.search([["companies", "=", null]]), {
    companies: [["add", [company]]],
    company,
  });
  return "end";
});

Config.end(() => "reload context");
