import { type Data, menu, view, windowAction } from "littoral";

export const views: Data = [
  view("workshop.service", "service_list")`
    <tree editable="1"><field name="name" expand="1"/><field name="price"/></tree>`,
  view("workshop.repair", "repair_list")`
    <tree>
      <field name="customer" expand="1"/>
      <field name="bicycle" expand="1"/>
      <field name="total"/>
    </tree>`,
  view("workshop.repair", "repair_form")`
    <form>
      <label name="customer"/><field name="customer"/>
      <label name="bicycle"/><field name="bicycle"/>
      <label name="budget"/><field name="budget"/>
      <label name="total"/><field name="total"/>
      <field name="lines" colspan="4"/>
    </form>`,
  view("workshop.repair.line", "line_list")`
    <tree editable="1"><field name="service" expand="1"/><field name="price"/></tree>`,

  windowAction("workshop.repair", "act_repair", { name: "Repairs" }),
  windowAction("workshop.service", "act_service", { name: "Services" }),
  menu("menu_workshop", { name: "Workshop" }),
  menu("menu_repair", { parent: "menu_workshop", action: "act_repair" }),
  menu("menu_service", { parent: "menu_workshop", action: "act_service" }),
];
