import {
  board,
  boardAction,
  calendar,
  type Data,
  Eval,
  extendModel,
  fields,
  graph,
  If,
  keyword,
  menu,
  Not,
  sql,
  view,
  windowAction,
} from "littoral";
import { isLate } from "./checkout.ts";

const [RED, BLUE] = ["#b03a2e", "#267f82"];

export const Overview = extendModel("library.user.checkout", {
  fields: {
    is_late: fields.computed(fields.boolean("Late")),
    color: fields.computed(fields.char("Colour")),
  },
});

Overview.compute("is_late", { sql: isLate });
Overview.compute("color", {
  sql: (checkout) => sql`case when ${checkout.is_late} then ${RED} else ${BLUE} end`,
});

const late = Eval("is_late", false);

Overview.viewAttributes("/tree", { visual: If(late, "danger", "") });

const loans: Data = [
  graph("library.user.checkout", "user_checkout_view_graph", {
    x: "user",
    y: [
      { field: "#", string: "On time", color: BLUE, where: Not(late) },
      { field: "#", string: "Late", color: RED, where: late },
    ],
  }),
  windowAction("library.user.checkout", "act_loans_graph", {
    name: "Loans by User",
    views: ["user_checkout_view_graph"],
    domain: [["return_date", "=", null]],
  }),
  windowAction("library.user.checkout", "act_loans_of_bar", {
    name: "Checkouts",
    domain: [["id", "in", Eval("active_ids", [])]],
  }),
  keyword("act_loans_of_bar", "graph_open", "library.user.checkout"),
];

const returns: Data = [
  calendar("library.user.checkout", "user_checkout_view_calendar", {
    start: "expected_return_date",
    fields: ["exemplary", "user"],
    background: "color",
    editable: false,
  }),
  windowAction("library.user.checkout", "act_returns_calendar", {
    name: "Returns",
    views: ["user_checkout_view_calendar", "user_checkout_view_form"],
    domain: [["return_date", "=", null]],
  }),
];

const desk: Data = [
  view("library.user.checkout", "user_checkout_view_late", { priority: 20 })`
    <tree creatable="0">
      <field name="user" expand="1"/>
      <field name="exemplary" expand="2"/>
      <field name="expected_return_date"/>
    </tree>`,
  windowAction("library.user.checkout", "act_late_checkouts", {
    name: "Late Books",
    views: ["user_checkout_view_late", "user_checkout_view_form"],
    domain: [["is_late", "=", true]],
    order: [["date", "ASC"]],
  }),
  board("overview_view_board")`
    <board col="1">
      <action name="act_late_checkouts"/>
      <action name="act_loans_graph"/>
    </board>`,
  boardAction("overview_view_board", "act_overview", { name: "Overview" }),
];

const parent = "library.menu_library";

export const overview: Data = [
  loans,
  returns,
  desk,
  menu("menu_overview", { parent, action: "act_overview", icon: "tryton-board", sequence: 5 }),
  menu("menu_loans", { parent, action: "act_loans_graph", icon: "tryton-graph", sequence: 52 }),
  menu("menu_returns", {
    parent,
    action: "act_returns_calendar",
    icon: "tryton-calendar",
    sequence: 54,
  }),
];
