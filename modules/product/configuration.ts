import { type Data, defineModel, type Env, fields, Id, record, type Row } from "littoral";

export const COST_METHODS = [["fixed", "Fixed"], ["average", "Average"]] as const;

const sequence = (string: string, type: string) =>
  fields.many2one("ir.sequence", string, {
    domain: [["sequence_type", "=", Id("product", type)]],
    help: "Fills the codes that are left empty.",
  });

export const Configuration = defineModel("product.configuration", {
  string: "Product Configuration",
  kind: "singleton",
  fields: {
    default_cost_price_method: fields.selection(COST_METHODS, "Cost method of new products", {
      required: true,
      default: "fixed",
    }),
    template_sequence: sequence("Product sequence", "sequence_type_template"),
    product_sequence: sequence("Variant sequence", "sequence_type_product"),
    category_sequence: sequence("Category sequence", "sequence_type_category"),
  },
});

export const sequenceTypes: Data = [
  record("ir.sequence.type", "sequence_type_template", { name: "Product" }),
  record("ir.sequence.type", "sequence_type_product", { name: "Variant" }),
  record("ir.sequence.type", "sequence_type_category", { name: "Product Category" }),
];

export function configuration(env: Env): Promise<Row<"product.configuration">> {
  return env.model("product.configuration").get();
}
