import { type Data, menu, view, windowAction, wizardAction } from "littoral";
import { Config } from "./config.ts";

export const views: Data = [
  view("company.company", "company_view_list")`
    <tree>
      <field name="party" expand="1"/>
      <field name="currency"/>
      <field name="timezone"/>
    </tree>`,
  view("company.company", "company_view_form")`
    <form>
      <label name="party"/><field name="party"/>
      <label name="currency"/><field name="currency"/>
      <label name="timezone"/><field name="timezone"/>
      <notebook colspan="4">
        <page id="documents" string="Documents">
          <label name="logo" yalign="0"/>
          <field name="logo" widget="image" width="240" height="80" colspan="3" xalign="0"/>
          <separator name="header" colspan="2"/><separator name="footer" colspan="2"/>
          <field name="header" colspan="2"/><field name="footer" colspan="2"/>
        </page>
        <page name="employees"><field name="employees" colspan="4"/></page>
      </notebook>
    </form>`,
  view("company.company.config.start", "company_config_start_view_form")`
    <form col="1">
      <label id="intro" xalign="0"
        string="Enter your company on the next page. Every user who has no company will work for it."/>
    </form>`,
  view("company.employee", "employee_view_tree")`
    <tree>
      <field name="party" expand="1"/>
      <field name="company" expand="1"/>
      <field name="supervisor" expand="1" optional="0"/>
      <field name="start_date" optional="1"/>
      <field name="end_date" optional="1"/>
    </tree>`,
  view("company.employee", "employee_view_form")`
    <form>
      <label name="party"/><field name="party"/>
      <label name="company"/><field name="company"/>
      <label name="start_date"/><field name="start_date"/>
      <label name="end_date"/><field name="end_date"/>
      <label name="supervisor"/><field name="supervisor"/>
      <field name="subordinates" colspan="4"/>
    </form>`,

  view("res.user", "user_view_form", { inherit: "res.user_view_form" })`
    <data>
      <xpath expr="/form/notebook" position="inside">
        <page name="companies">
          <field name="companies" colspan="2"/><field name="employees" colspan="2"/>
          <label name="company"/><field name="company" widget="selection"/>
          <label name="employee"/><field name="employee" widget="selection"/>
          <label name="company_filter"/><field name="company_filter"/>
        </page>
      </xpath>
    </data>`,
  view("res.user", "user_view_form_preferences", { inherit: "res.user_view_form_preferences" })`
    <data>
      <xpath expr="/form/separator[@name='signature']" position="before">
        <label name="company"/><field name="company" widget="selection"/>
        <label name="employee"/><field name="employee" widget="selection"/>
        <label name="company_filter"/><field name="company_filter"/>
      </xpath>
    </data>`,
  view("ir.sequence", "sequence_view_form", { inherit: "ir.sequence_view_form" })`
    <data>
      <xpath expr="/form" position="inside"><label name="company"/><field name="company"/></xpath>
    </data>`,
  view("ir.sequence", "sequence_view_tree", { inherit: "ir.sequence_view_tree" })`
    <data><xpath expr="/tree" position="inside"><field name="company"/></xpath></data>`,

  windowAction("company.company", "act_company_list", { name: "Companies" }),
  windowAction("company.employee", "act_employee_form", { name: "Employees" }),
  wizardAction(Config, "act_company_config", {
    name: "Set Up a Company",
    groups: ["group_company_admin"],
  }),
  menu("menu_company", { name: "Companies", sequence: 30, icon: "tryton-company" }),
  menu("menu_company_list", { parent: "menu_company", action: "act_company_list", sequence: 10 }),
  menu("menu_employee_form", { parent: "menu_company", action: "act_employee_form", sequence: 20 }),
  menu("menu_company_config", {
    parent: "menu_company",
    action: "act_company_config",
    sequence: 90,
    icon: "tryton-launch",
  }),
];
