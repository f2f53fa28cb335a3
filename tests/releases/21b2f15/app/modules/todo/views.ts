import { type Data, menu, view, windowAction } from "littoral";

export const views: Data = [
  view("todo.item", "item_view_list")`
    <tree>
      <field name="name" expand="1"/>
      <field name="done"/>
      <field name="done_on"/>
    </tree>`,
  view("todo.item", "item_view_form")`
    <form>
      <label name="name"/><field name="name" colspan="3"/>
      <label name="done"/><field name="done"/>
      <label name="done_on"/><field name="done_on"/>
    </form>`,
  windowAction("todo.item", "act_item", { name: "To-dos" }),
  menu("menu_item", { action: "act_item" }),
];
