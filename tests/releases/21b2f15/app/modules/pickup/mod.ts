import { type Data, defineModule, view, wizardAction } from "littoral";
import { workshop } from "../workshop/mod.ts";
import { HandOver, HandOverForm } from "./hand-over.ts";
import { Repair } from "./repair.ts";

const models = [Repair, HandOverForm];

declare module "littoral" {
  interface Declarations {
    pickup: typeof models[number];
  }
}

const data: Data = [
  view("workshop.repair", "repair_form", { inherit: "workshop.repair_form" })`
    <data>
      <xpath expr="/form/field[@name='total']" position="after">
        <label name="collected_on"/><field name="collected_on"/>
      </xpath>
    </data>`,
  view("workshop.hand_over.ask", "hand_over_form")`
    <form><label name="date"/><field name="date"/></form>`,
  wizardAction(HandOver, "act_hand_over", { name: "Hand Over", on: ["workshop.repair"] }),
];

export const pickup = defineModule({
  name: "pickup",
  depends: [workshop],
  models,
  wizards: [HandOver],
  data,
});
