import { alias, type Data } from "littoral";
import { pairs, screens, wide } from "../ui.ts";

export const operationViews: Data = [
  screens("ir.queue", {
    columns: ["method", "model", "name", "state", "attempts", "create_date"],
    form: pairs(
      "method",
      "model",
      "name",
      "state",
      "attempts",
      "create_uid",
      "scheduled_at",
      "expected_at",
      "dequeued_at",
      "finished_at",
    ) +
      wide("error") + '<button name="retry" colspan="4"/>' + wide("data"),
    menu: ["Tasks", "menu_administration", 50],
    tabs: [
      { name: "Open", domain: [["state", "in", ["pending", "running"]]], count: true },
      { name: "Failed", domain: [["state", "=", "failed"]], count: true },
      { name: "All" },
    ],
  }),
  screens("ir.cron", {
    columns: ["method", "interval_number", "interval_type", "next_call"],
    form: pairs("method", "active", "interval_number", "interval_type", "minute", "hour") +
      pairs("weekday") + "<newline/>" + pairs("day") + "<newline/>" + pairs("next_call") +
      '<button name="run_once" colspan="2"/>',
    menu: ["Scheduled Actions", "menu_administration", 55],
  }),
  screens("ir.sequence", {
    columns: ["name", "sequence_type", "prefix", "number_next"],
    form: pairs("name", "active", "prefix", "suffix", "number_next", "number_increment") +
      pairs("padding", "sequence_type"),
    menu: ["Sequences", "menu_administration", 60],
  }),
  screens("ir.sequence.type", {
    columns: ["name"],
    menu: ["Sequence Types", "menu_administration", 65],
  }),
  alias("sequence_view_tree", "sequence_view_list"),
  screens("ir.module", {
    columns: ["name", "state", "dependencies"],
    menu: ["Modules", "menu_administration", 70],
  }),
];
