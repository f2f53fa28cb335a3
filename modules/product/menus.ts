import { type Data, menu, windowAction, wizardAction } from "littoral";
import { Replace } from "./replace.ts";

const groups = ["group_product_admin"];
const parent = "menu_main_product";

export const menus: Data = [
  windowAction("product.template", "act_template_form", { name: "Products" }),
  windowAction("product.product", "act_product_form", { name: "Variants" }),
  windowAction("product.category", "act_category_tree", {
    name: "Categories",
    views: ["category_view_tree", "category_view_form"],
    domain: [["parent", "=", null]],
  }),
  windowAction("product.uom", "act_uom_form", { name: "Units of Measure" }),
  windowAction("product.uom.category", "act_uom_category_form", { name: "Categories of Units" }),
  windowAction("product.configuration", "act_product_configuration_form", {
    name: "Configuration",
    views: ["product_configuration_view_form"],
    groups,
  }),
  wizardAction(Replace, "wizard_product_replace", {
    name: "Replace",
    on: ["product.product"],
    groups,
  }),
  menu(parent, { name: "Products", sequence: 25, icon: "tryton-product" }),
  menu("menu_template", { parent, action: "act_template_form", sequence: 10 }),
  menu("menu_product", { parent, action: "act_product_form", sequence: 20 }),
  menu("menu_category_tree", { parent, action: "act_category_tree", sequence: 30 }),
  menu("menu_uom_form", { parent, action: "act_uom_form", sequence: 40 }),
  menu("menu_uom_category_form", { parent, action: "act_uom_category_form", sequence: 50 }),
  menu("menu_configuration", {
    parent,
    action: "act_product_configuration_form",
    sequence: 90,
    icon: "tryton-settings",
  }),
];
