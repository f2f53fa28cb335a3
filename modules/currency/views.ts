import { type Data, menu, view, windowAction } from "littoral";

export const views: Data = [
  view("currency.currency", "currency_view_tree")`
    <tree>
      <field name="name" expand="1"/>
      <field name="code"/>
      <field name="symbol"/>
      <field name="rate"/>
    </tree>`,
  view("currency.currency", "currency_view_form")`
    <form>
      <label name="name"/><field name="name"/>
      <label name="active"/><field name="active"/>
      <label name="code"/><field name="code"/>
      <label name="numeric_code"/><field name="numeric_code"/>
      <label name="symbol"/><field name="symbol"/>
      <label name="rate"/><field name="rate"/>
      <label name="digits"/><field name="digits"/>
      <label name="rounding"/><field name="rounding"/>
      <field name="rates" colspan="4"/>
    </form>`,
  view("currency.currency.rate", "currency_rate_view_list")`
    <tree editable="1">
      <field name="currency" expand="1"/>
      <field name="date" expand="1"/>
      <field name="rate" expand="1"/>
    </tree>`,
  view("currency.currency.rate", "currency_rate_view_form")`
    <form>
      <label name="currency"/><field name="currency"/>
      <newline/>
      <label name="date"/><field name="date"/>
      <label name="rate"/><field name="rate"/>
    </form>`,

  windowAction("currency.currency", "act_currency_form", { name: "Currencies" }),
  menu("menu_currency", { action: "act_currency_form", sequence: 40, icon: "tryton-currency" }),
];
