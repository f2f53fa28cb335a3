import { extendModel, fields, UserError } from "littoral";

export const Repair = extendModel("workshop.repair", {
  fields: { collected_on: fields.date("Collected on", { readonly: true, copy: false }) },
});

Repair.override("delete", async (next, repairs) => {
  if (repairs.some((repair) => repair.collected_on)) {
    throw new UserError("A repair that was collected cannot be deleted.");
  }
  await next(repairs);
});
