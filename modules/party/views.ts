import { alias, type Data, view } from "littoral";

export const views: Data = [
  view("party.party", "party_view_list")`
    <tree>
      <field name="code"/>
      <field name="name" expand="1"/>
      <field name="email" readonly="1" optional="0"/>
      <field name="phone" readonly="1" optional="0"/>
      <field name="lang" optional="1"/>
      <field name="tax_identifier" optional="1"/>
    </tree>`,
  alias("party_view_tree", "party_view_list"),
  view("party.party", "party_view_form")`
    <form col="6">
      <label name="name"/><field name="name"/>
      <label name="code"/><field name="code"/>
      <label name="active"/><field name="active" xexpand="0"/>
      <label name="lang"/><field name="lang"/>
      <label name="replaced_by"/><field name="replaced_by"/>
      <notebook colspan="6">
        <page name="addresses" string="General">
          <field name="addresses" colspan="4" mode="form,tree" yexpand="0"/>
          <field name="contact_mechanisms" colspan="4"/>
        </page>
        <page name="identifiers"><field name="identifiers" colspan="4"/></page>
        <page name="categories"><field name="categories" colspan="4"/></page>
      </notebook>
    </form>`,
  view("party.address", "address_view_list")`
    <tree sequence="sequence">
      <field name="party" expand="1"/>
      <field name="street" expand="1"/>
      <field name="postal_code"/>
      <field name="city"/>
      <field name="country"/>
    </tree>`,
  alias("address_view_tree", "address_view_list"),
  view("party.address", "address_view_form")`
    <form>
      <label name="party"/><field name="party" colspan="3"/>
      <label name="name"/><field name="name" colspan="3"/>
      <label name="street" yalign="0"/><field name="street" colspan="3" height="60" yexpand="0"/>
      <label name="postal_code"/><field name="postal_code"/>
      <label name="city"/><field name="city"/>
      <label name="country"/><field name="country"/>
      <label name="subdivision"/><field name="subdivision"/>
      <group id="details" string="Details" colspan="4" expandable="0">
        <label name="party_name"/><field name="party_name"/>
        <label name="attn"/><field name="attn"/>
        <label name="street_name"/><field name="street_name"/>
        <label name="building_number"/><field name="building_number"/>
        <label name="building_name"/><field name="building_name"/>
        <label name="unit_number"/><field name="unit_number"/>
        <label name="floor_number"/><field name="floor_number"/>
        <label name="room_number"/><field name="room_number"/>
        <label name="post_box"/><field name="post_box"/>
        <label name="active"/><field name="active"/>
      </group>
    </form>`,
  view("party.contact_mechanism", "contact_mechanism_view_tree")`
    <tree editable="1" sequence="sequence">
      <field name="party" expand="1"/>
      <field name="type"/>
      <field name="value" expand="1"/>
      <field name="name" expand="1"/>
      <field name="url" widget="url" optional="1"/>
    </tree>`,
  view("party.contact_mechanism", "contact_mechanism_view_form")`
    <form>
      <label name="party"/><field name="party"/>
      <label name="active"/><field name="active"/>
      <label name="type"/><field name="type"/>
      <label name="value"/><field name="value"/>
      <label name="name"/><field name="name"/>
      <label name="address"/><field name="address"/>
      <label name="language"/><field name="language"/>
      <label name="url"/><field name="url" widget="url"/>
      <separator name="comment" colspan="4"/><field name="comment" colspan="4"/>
    </form>`,
  view("party.identifier", "identifier_list")`
    <tree editable="1" sequence="sequence">
      <field name="party" expand="1"/>
      <field name="type" expand="1"/>
      <field name="code" expand="1"/>
    </tree>`,
  view("party.identifier", "identifier_form")`
    <form>
      <label name="party"/><field name="party"/>
      <label name="active"/><field name="active"/>
      <label name="type"/><field name="type"/>
      <label name="code"/><field name="code"/>
      <label name="address"/><field name="address"/>
    </form>`,
  view("party.category", "category_view_list")`
    <tree>
      <field name="name" expand="1"/>
      <field name="parent" expand="1"/>
    </tree>`,
  view("party.category", "category_view_tree", { children: "childs", priority: 20 })`
    <tree>
      <field name="name" expand="1"/>
    </tree>`,
  view("party.category", "category_view_form")`
    <form col="6">
      <label name="name"/><field name="name"/>
      <label name="parent"/><field name="parent"/>
      <label name="active"/><field name="active" xexpand="0"/>
      <field name="childs" colspan="6"/>
    </form>`,
  view("party.configuration", "party_configuration_view_form")`
    <form>
      <label name="party_sequence"/><field name="party_sequence"/>
      <label name="party_lang"/><field name="party_lang"/>
    </form>`,
  view("party.replace.ask", "replace_ask_view_form")`
    <form>
      <label name="source"/><field name="source"/>
      <label name="destination"/><field name="destination"/>
    </form>`,
  view("party.erase.ask", "erase_ask_view_form")`
    <form col="2">
      <label id="warning" colspan="2" xalign="0"
        string="The party's name, addresses, contacts, files and history are erased for good."/>
      <label name="party"/><field name="party"/>
    </form>`,
];
