import { defineModel, fields, ValidationError } from "littoral";

export const Service = defineModel("workshop.service", {
  string: "Service",
  fields: {
    name: fields.char("Name", { required: true }),
    price: fields.numeric("Price", { required: true, digits: [8, 2] }),
  },
});

export const Repair = defineModel("workshop.repair", {
  string: "Repair",
  recName: "bicycle",
  fields: {
    customer: fields.many2one("party.party", "Customer", { required: true }),
    bicycle: fields.char("Bicycle", { required: true }),
    budget: fields.numeric("Budget", { digits: [8, 2], help: "The most that the customer pays." }),
    lines: fields.one2many("workshop.repair.line", "repair", "Lines"),
    total: fields.computed(fields.numeric("Total", { digits: [8, 2] })),
  },
});

export const Line = defineModel("workshop.repair.line", {
  string: "Repair Line",
  fields: {
    repair: fields.many2one("workshop.repair", "Repair", { required: true, ondelete: "CASCADE" }),
    service: fields.many2one("workshop.service", "Service", { required: true }),
    price: fields.numeric("Price", { required: true, digits: [8, 2] }),
  },
});

// Given as SQL, a computed field can also be searched and sorted.
Repair.compute("total", { sql: (repair) => repair.lines.sum((line) => line.price) });

// When the user picks a service, the form fills in its price. The list says what this may read.
Line.onChange("service", ["service"], async (line) => ({
  price: (await line.service)?.price ?? null,
}));

// Runs after a repair is created, and after one of these fields is written through it.
Repair.validate(["budget", "lines"], async (repairs) => {
  for (const repair of repairs) {
    if (repair.budget && (await repair.total)?.compare(repair.budget) === 1) {
      throw new ValidationError(`The repair of "${repair.bicycle}" is over its budget.`);
    }
  }
});
