import { type Data, view } from "littoral";

const VARIANT = `
  <label name="suffix_code"/><field name="suffix_code"/>
  <label name="list_price"/><field name="list_price"/>
  <label name="cost_price"/><field name="cost_price"/>
  <label name="replaced_by"/><field name="replaced_by" colspan="5"/>
  <notebook colspan="6">
    <page name="description"><field name="description" colspan="4"/></page>
    <page name="identifiers"><field name="identifiers" colspan="4"/></page>
  </notebook>`;

export const views: Data = [
  view("product.template", "template_view_tree")`
    <tree>
      <field name="code"/>
      <field name="name" expand="1"/>
      <field name="type"/>
      <field name="list_price"/>
      <field name="default_uom"/>
    </tree>`,
  view("product.template", "template_view_form")`
    <form col="6">
      <label name="name"/><field name="name"/>
      <label name="code"/><field name="code"/>
      <label name="active"/><field name="active" xexpand="0"/>
      <notebook colspan="6">
        <page id="general" string="General">
          <label name="type"/><field name="type"/>
          <label name="default_uom"/><field name="default_uom"/>
          <label name="list_price"/><field name="list_price"/>
          <label name="cost_price_method"/><field name="cost_price_method"/>
          <label name="consumable"/><field name="consumable"/>
          <field name="products" colspan="4" mode="form,tree"
            view_ids="product.product_view_form_simple,product.product_view_tree_simple"/>
        </page>
        <page name="categories"><field name="categories" colspan="4"/></page>
      </notebook>
    </form>`,
  view("product.product", "product_view_tree")`
    <tree>
      <field name="code"/>
      <field name="name" expand="1"/>
      <field name="type"/>
      <field name="list_price_used"/>
      <field name="cost_price" optional="1"/>
      <field name="default_uom"/>
    </tree>`,
  view("product.product", "product_view_tree_simple", { priority: 20 })`
    <tree>
      <field name="code" expand="1"/>
      <field name="list_price"/>
      <field name="cost_price"/>
    </tree>`,
  view("product.product", "product_view_form")`
    <form col="6">
      <label name="template"/><field name="template"/>
      <label name="code"/><field name="code"/>
      <label name="active"/><field name="active"/>
      <label name="type"/><field name="type"/>
      <label name="default_uom"/><field name="default_uom"/>
      <label name="list_price_used"/><field name="list_price_used"/>
      ${VARIANT}
    </form>`,
  view("product.product", "product_view_form_simple", { priority: 20 })`
    <form col="6">
      ${VARIANT}
      <label name="active"/><field name="active"/>
    </form>`,
  view("product.identifier", "identifier_view_list")`
    <tree editable="1" sequence="sequence">
      <field name="product" expand="1"/>
      <field name="type"/>
      <field name="code" expand="1"/>
    </tree>`,
  view("product.identifier", "identifier_view_form")`
    <form>
      <label name="product"/><field name="product"/>
      <newline/>
      <label name="type"/><field name="type"/>
      <label name="code"/><field name="code"/>
    </form>`,
  view("product.category", "category_view_list")`
    <tree>
      <field name="rec_name" string="Name" expand="1"/>
      <field name="code"/>
    </tree>`,
  view("product.category", "category_view_tree", { children: "childs", priority: 20 })`
    <tree>
      <field name="name" expand="1"/>
      <field name="code"/>
    </tree>`,
  view("product.category", "category_view_form")`
    <form col="6">
      <label name="name"/><field name="name"/>
      <label name="code"/><field name="code"/>
      <label name="parent"/><field name="parent"/>
      <notebook colspan="6">
        <page name="childs"><field name="childs" colspan="4"/></page>
        <page name="templates"><field name="templates" colspan="4"/></page>
      </notebook>
    </form>`,
  view("product.uom", "uom_view_tree")`
    <tree>
      <field name="name" expand="1"/>
      <field name="symbol"/>
      <field name="category" expand="1"/>
    </tree>`,
  view("product.uom", "uom_view_form")`
    <form>
      <label name="name"/><field name="name"/>
      <label name="active"/><field name="active"/>
      <label name="symbol"/><field name="symbol"/>
      <label name="category"/><field name="category"/>
      <label name="factor"/><field name="factor"/>
      <label name="rate"/><field name="rate"/>
      <label name="digits"/><field name="digits"/>
      <label name="rounding"/><field name="rounding"/>
    </form>`,
  view("product.uom.category", "uom_category_view_tree")`
    <tree>
      <field name="name" expand="1"/>
    </tree>`,
  view("product.uom.category", "uom_category_view_form")`
    <form>
      <label name="name"/><field name="name"/>
      <field name="uoms" colspan="4"/>
    </form>`,
  view("product.configuration", "product_configuration_view_form")`
    <form>
      <label name="default_cost_price_method"/><field name="default_cost_price_method"/>
      <label name="template_sequence"/><field name="template_sequence"/>
      <label name="product_sequence"/><field name="product_sequence"/>
      <label name="category_sequence"/><field name="category_sequence"/>
    </form>`,
  view("product.product.replace.ask", "product_replace_ask_view_form")`
    <form>
      <label name="source"/><field name="source"/>
      <label name="destination"/><field name="destination"/>
    </form>`,
];
