// How lists are arranged. `res` adds the user, and the methods.
import { defineModel, fields } from "littoral";

const OWN = { restricted: true, permits: ["read"] } as const;

export const ColumnWidth = defineModel("ir.ui.view_tree_width", {
  ...OWN,
  string: "Column Width",
  fields: {
    model: fields.char("Model", { required: true, size: 200 }),
    field: fields.char("Field", { required: true }),
    occurrence: fields.integer("Occurrence", { required: true }),
    screen_width: fields.integer("Screen width", { required: true }),
    width: fields.integer("Width", { required: true }),
  },
});

export const OptionalColumn = defineModel("ir.ui.view_tree_optional", {
  ...OWN,
  string: "Optional Column",
  fields: {
    view: fields.many2one("ir.ui.view", "View", { required: true, ondelete: "CASCADE" }),
    field: fields.char("Field", { required: true }),
    value: fields.boolean("Hidden"),
  },
});
