import { defineModule } from "littoral";
import { party } from "littoral/modules/party";
import { Line, Repair, Service } from "./models.ts";
import { views } from "./views.ts";

const models = [Service, Repair, Line];

declare module "littoral" {
  interface Declarations {
    workshop: typeof models[number];
  }
}

export const workshop = defineModule({ name: "workshop", depends: [party], models, data: views });
