import { type Data, Eval, menu, view, windowAction } from "littoral";

export const views: Data = [
  view("country.country", "country_view_tree")`
    <tree>
      <field name="flag" width="40"/>
      <field name="name" expand="1"/>
      <field name="code"/>
      <field name="code3" optional="1"/>
    </tree>`,
  view("country.country", "country_view_form")`
    <form>
      <label name="name"/><field name="name"/>
      <label name="active"/><field name="active"/>
      <label name="code"/><field name="code"/>
      <label name="code3"/><field name="code3"/>
      <label name="code_numeric"/><field name="code_numeric"/>
      <label name="flag"/><field name="flag"/>
      <field name="subdivisions" colspan="4"/>
    </form>`,
  view("country.subdivision", "subdivision_view_tree")`
    <tree>
      <field name="country" expand="1"/>
      <field name="name" expand="1"/>
      <field name="code"/>
      <field name="type"/>
    </tree>`,
  view("country.subdivision", "subdivision_view_form")`
    <form>
      <label name="name"/><field name="name"/>
      <label name="active"/><field name="active"/>
      <label name="country"/><field name="country"/>
      <label name="code"/><field name="code"/>
      <label name="type"/><field name="type"/>
      <label name="parent"/><field name="parent"/>
    </form>`,
  view("country.postal_code", "postal_code_view_list")`
    <tree>
      <field name="postal_code"/>
      <field name="city" expand="1"/>
      <field name="subdivision" expand="1"/>
      <field name="country" expand="1"/>
    </tree>`,
  view("country.postal_code", "postal_code_view_form")`
    <form>
      <label name="postal_code"/><field name="postal_code"/>
      <label name="city"/><field name="city"/>
      <label name="country"/><field name="country"/>
      <label name="subdivision"/><field name="subdivision"/>
    </form>`,

  windowAction("country.country", "act_country_form", { name: "Countries" }),
  windowAction("country.postal_code", "act_postal_code_form", {
    name: "Postal Codes",
    on: ["country.country"],
    domain: [["country", "in", Eval("active_ids", [])]],
  }),
  menu("menu_country_form", {
    parent: "ir.menu_administration",
    action: "act_country_form",
    sequence: 36,
  }),
];
