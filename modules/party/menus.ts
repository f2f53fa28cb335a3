import { type Data, menu, windowAction, wizardAction } from "littoral";
import { Erase } from "./erase.ts";
import { Replace } from "./replace.ts";

const groups = ["group_party_admin"];

export const menus: Data = [
  windowAction("party.party", "act_party", { name: "Parties" }),
  windowAction("party.address", "act_address", { name: "Addresses" }),
  windowAction("party.contact_mechanism", "act_contact_mechanism_form", { name: "Contacts" }),
  windowAction("party.category", "act_category", {
    name: "Categories",
    views: ["category_view_tree", "category_view_form"],
    domain: [["parent", "=", null]],
  }),
  windowAction("party.configuration", "act_party_configuration_form", {
    name: "Configuration",
    views: ["party_configuration_view_form"],
    groups,
  }),
  wizardAction(Replace, "wizard_replace", { name: "Replace", on: ["party.party"], groups }),
  wizardAction(Erase, "wizard_erase", { name: "Erase", on: ["party.party"], groups }),
  menu("menu_party", { name: "Parties", sequence: 20, icon: "tryton-party" }),
  menu("menu_party_list", { parent: "menu_party", action: "act_party", sequence: 10 }),
  menu("menu_address", { parent: "menu_party", action: "act_address", sequence: 20 }),
  menu("menu_contact_mechanism_form", {
    parent: "menu_party",
    action: "act_contact_mechanism_form",
    sequence: 25,
  }),
  menu("menu_category", { parent: "menu_party", action: "act_category", sequence: 30 }),
  menu("menu_configuration", {
    parent: "menu_party",
    action: "act_party_configuration_form",
    sequence: 90,
    icon: "tryton-settings",
  }),
];
