import { type Data, Equal, Eval, If, view } from "littoral";
import { Invoice } from "./invoice.ts";

const PAYMENT = `
  <label name="invoice"/><field name="invoice"/>
  <label name="date"/><field name="date"/>
  <label name="amount"/><field name="amount" symbol="currency"/>
  <label name="reference"/><field name="reference"/>`;

Invoice.viewAttributes("/tree", {
  visual: If(
    Eval("is_overdue", false),
    "danger",
    If(Equal(Eval("state"), "cancelled"), "muted", ""),
  ),
});

export const views: Data = [
  view("invoice.invoice", "invoice_view_list")`
    <tree>
      <field name="company" optional="1"/>
      <field name="number" width="95"/>
      <field name="type" width="95" optional="0"/>
      <field name="party" width="220"/>
      <field name="invoice_date" width="105"/>
      <field name="due_date" width="105" optional="0"/>
      <field name="total_amount" width="110" symbol="currency"/>
      <field name="amount_to_pay" width="110" symbol="currency" optional="0"/>
      <field name="state" width="80"/>
    </tree>`,
  view("invoice.invoice", "invoice_view_form")`
    <form col="6" cursor="party">
      <label name="party"/><field name="party"/>
      <label name="invoice_date"/><field name="invoice_date"/>
      <label name="number"/><field name="number"/>
      <label name="address"/><field name="address"/>
      <label name="due_date"/><field name="due_date"/>
      <label name="type"/><field name="type"/>
      <notebook colspan="6">
        <page name="lines"><field name="lines" colspan="4"/></page>
        <page name="payments"><field name="payments" colspan="4"/></page>
        <page id="details" string="Details">
          <label name="company"/><field name="company"/>
          <label name="currency"/><field name="currency"/>
          <label name="reminded_on"/><field name="reminded_on"/>
          <label name="credited"/><field name="credited"/>
          <separator name="recipient" colspan="2"/><separator name="comment" colspan="2"/>
          <field name="recipient" colspan="2"/><field name="comment" colspan="2"/>
        </page>
      </notebook>
      <group id="state" colspan="4" col="4" yalign="0">
        <label name="state"/><field name="state"/>
        <label name="sent_on"/><field name="sent_on"/>
        <group id="buttons" colspan="4" col="-1">
          <button name="cancel"/><button name="post"/><button name="send"/><button name="pay"/>
        </group>
      </group>
      <group id="totals" colspan="2" col="2">
        <label name="untaxed_amount"/><field name="untaxed_amount" symbol="currency"/>
        <label name="tax_amount"/><field name="tax_amount" symbol="currency"/>
        <label name="total_amount"/><field name="total_amount" symbol="currency"/>
        <label name="amount_to_pay"/><field name="amount_to_pay" symbol="currency"/>
      </group>
    </form>`,
  view("invoice.line", "line_view_list")`
    <tree editable="1" sequence="sequence">
      <field name="invoice"/>
      <field name="product" width="180"/>
      <field name="description" width="230"/>
      <field name="quantity" width="90"/>
      <field name="unit" width="100"/>
      <field name="unit_price" width="105"/>
      <field name="taxes" width="75"/>
      <field name="amount" width="115" symbol="currency"/>
    </tree>`,
  view("invoice.line", "line_view_form")`
    <form>
      <label name="invoice"/><field name="invoice" colspan="3"/>
      <label name="product"/><field name="product" colspan="3"/>
      <label name="description" yalign="0"/><field name="description" colspan="3" height="60" yexpand="0"/>
      <label name="quantity"/><field name="quantity"/>
      <label name="unit"/><field name="unit"/>
      <label name="unit_price"/><field name="unit_price" symbol="currency"/>
      <label name="amount"/><field name="amount" symbol="currency"/>
      <field name="taxes" colspan="4"/>
    </form>`,
  view("invoice.payment", "payment_view_list")`
    <tree>
      <field name="invoice"/>
      <field name="date"/>
      <field name="reference" expand="1"/>
      <field name="amount" symbol="currency"/>
    </tree>`,
  view("invoice.payment", "payment_view_form")`<form>${PAYMENT}</form>`,
  view("invoice.pay.start", "pay_start_view_form")`<form>${PAYMENT}</form>`,
  view("invoice.tax", "tax_view_list")`
    <tree>
      <field name="company" optional="1"/>
      <field name="name" expand="1"/>
      <field name="rate" factor="100"><suffix name="rate" string="%"/></field>
    </tree>`,
  view("invoice.tax", "tax_view_form")`
    <form>
      <label name="name"/><field name="name"/>
      <label name="active"/><field name="active"/>
      <label name="rate" string="Rate in percent"/><field name="rate" factor="100"/>
      <label name="company"/><field name="company"/>
    </form>`,
  view("product.template", "template_view_form", { inherit: "product.template_view_form" })`
    <data>
      <xpath expr="/form/notebook" position="inside">
        <page name="taxes"><field name="taxes" colspan="4"/></page>
      </xpath>
    </data>`,
];
