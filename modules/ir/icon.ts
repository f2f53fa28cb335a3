import { type Data, defineModel, fields, record } from "littoral";
import { CONFIGURATION } from "./choices.ts";

export const Icon = defineModel("ir.ui.icon", {
  string: "Icon",
  ...CONFIGURATION,
  order: [["name", "ASC"]],
  fields: {
    name: fields.char("Name", { required: true }),
    icon: fields.text("SVG", { required: true }),
  },
});

Icon.expose(
  "list_icons",
  { params: [], access: "read" },
  async (env) => (await env.model("ir.ui.icon").search()).map(({ id, name }) => [id, name]),
);

// The client brings most icons itself, and expects these from the server.
const OUTLINES = {
  party: "M12 3a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9zM3 21c0-9 18-9 18 0z",
  company: "M3 3h11v6h7v12H3zm3 3v2h5V6zm0 5v2h5v-2zm0 5v2h5v-2zm8-4v2h4v-2zm0 4v2h4v-2z",
  currency: "M2 6h20v12H2zm2 2v8h16V8zm8 1a3 3 0 1 0 0 6 3 3 0 0 0 0-6z",
  product: "M12 2l9 4.5-9 4.5-9-4.5zM3 8.5l8 4V22l-8-4zm18 0V18l-8 4v-9.5z",
  folder: "M2 4h8l2 3h10v13H2z",
  list: "M3 5h3v3H3zm5 0h13v3H8zM3 10.5h3v3H3zm5 0h13v3H8zM3 16h3v3H3zm5 0h13v3H8z",
  form: "M4 3h16v18H4zm3 4v2h10V7zm0 4v2h10v-2zm0 4v2h6v-2z",
  "list-form": "M3 3h18v8H3zm2 3v2h14V6zM3 13h18v8H3zm2 3v2h14v-2z",
  tree: "M3 3h9v4H8v4h5V9h8v5h-8v-1H8v5h5v-2h8v5h-8v-1H6V7H3z",
  graph: "M4 12h4v8H4zm6-8h4v16h-4zm6 5h4v11h-4z",
  calendar: "M6 2h2v2h8V2h2v2h3v17H3V4h3zM5 9v10h14V9zm2 2h4v4H7z",
  board: "M3 3h8v11H3zm10 0h8v5h-8zm0 7h8v11h-8zM3 16h8v5H3z",
  settings:
    "M3 5h10V3h3v2h5v2h-5v2h-3V7H3zm0 6h4V9h3v2h11v2H10v2H7v-2H3zm0 6h12v-2h3v2h3v2h-3v2h-3v-2H3z",
};

export const icons: Data = Object.entries(OUTLINES).map(([name, outline]) =>
  record("ir.ui.icon", `icon_${name.replace("-", "_")}`, {
    name: `tryton-${name}`,
    icon:
      `<svg xmlns="http://www.w3.org/2000/svg" width="24" height="24" viewBox="0 0 24 24"><path fill-rule="evenodd" d="${outline}"/></svg>`,
  })
);
