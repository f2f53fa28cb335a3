// The tags and attributes of views: what the web client reads, and what Tryton's manual adds for
// the desktop client.

/** What an attribute takes: one of a list of words, or a kind of value. */
export type Takes =
  | readonly string[]
  | "text"
  | "integer"
  | "view types"
  | "field"
  | "date field"
  | "number field"
  | "target's fields"
  | "field with a symbol"
  | "field or image"
  | "exposed method";

export interface Tag {
  readonly attributes: Readonly<Record<string, Takes>>;
  /** The attribute that it cannot do without. */
  readonly needs?: string;
  /** The tags that may stand in it. */
  readonly holds?: Tags;
  /** Those of them that it cannot do without. */
  readonly mustHold?: readonly string[];
}

export type Tags = Readonly<Record<string, Tag>>;

/** In place of a field of a graph: the number of records. */
export const COUNT = "#";

export const VIEW_TYPES = ["tree", "form", "list-form", "graph", "calendar"];

function texts(names: string): Record<string, Takes> {
  return Object.fromEntries(names.split(/\s+/).map((name) => [name, "text"]));
}

const FLAG = ["0", "1"];
const BORDERS = ["square", "rounded", "circle"];
const IMAGE_TYPES = ["icon", "url", "color"];

const TREE_WIDGETS = `binary boolean callto char date dict email float image integer many2many
  many2one multiselection numeric one2many one2one progressbar reference selection sip text time
  timedelta url`.split(/\s+/);

const FORM_WIDGETS = [
  ...TREE_WIDGETS,
  ..."color datetime document html password pyson richtext timestamp".split(" "),
].sort();

/** Of a field, in a form or a list. */
const FIELD: Tag["attributes"] = {
  ...texts(`name id string help width height states invisible required domain context view_ids
    completion create delete pre_validate factor grouping loading orientation`),
  readonly: FLAG,
  border: BORDERS,
  filename: "field",
  help_field: "field",
  icon: "field or image",
  symbol: "field with a symbol",
};

const BUTTON = texts("name id string help icon confirm states keyword type rule change");

/** Of the root of a form or a list. */
const RECORDS: Tag["attributes"] = { string: "text", creatable: FLAG, on_write: "exposed method" };

/** Of whatever has a place in a form's grid. */
const PLACED: Tag["attributes"] = {
  ...texts("name id string help states width height xexpand yexpand xfill yfill xalign yalign"),
  colspan: "integer",
  rowspan: "integer",
};

/** The tags that lay out a grid, around those that show its content. */
function layoutOf(content: Tags): Tags {
  const grid: Record<string, Tag> = {};
  const container = (more: Tag["attributes"] = {}): Tag => ({
    attributes: { ...PLACED, ...more, col: "integer" },
    holds: grid,
  });
  const panes = {
    attributes: { ...PLACED, ...texts("position") },
    holds: { child: container() },
  };
  return Object.assign(
    grid,
    content,
    {
      label: { attributes: PLACED },
      separator: { attributes: PLACED },
      newline: { attributes: PLACED },
      image: {
        attributes: {
          ...PLACED,
          ...texts("size url_size"),
          name: "field or image",
          type: IMAGE_TYPES,
          border: BORDERS,
        },
      },
      link: { attributes: { ...PLACED, icon: "text", empty: ["show", "hide"] } },
      group: container(texts("expandable homogeneous")),
      notebook: { attributes: PLACED, holds: { page: container(texts("icon angle")) } },
      hpaned: panes,
      vpaned: panes,
    } satisfies Tags,
  );
}

const FORM: Tag = {
  attributes: {
    ...RECORDS,
    ...texts("scan_code_depends scan_code_states"),
    col: "integer",
    cursor: "field",
    scan_code: ["one", "submit", "loop"],
  },
  holds: layoutOf({
    field: {
      attributes: {
        ...PLACED,
        ...FIELD,
        ...texts("add_remove filename_visible relation size spell toolbar visible"),
        widget: FORM_WIDGETS,
        mode: "view types",
        product: "target's fields",
      },
    },
    button: { attributes: { ...PLACED, ...BUTTON } },
  }),
};

const BOARD: Tag = {
  attributes: { string: "text", col: "integer" },
  holds: layoutOf({ action: { attributes: PLACED, needs: "name" } }),
};

const AFFIX: Tag = {
  attributes: {
    ...texts("name id string url_size"),
    icon: "field or image",
    icon_type: IMAGE_TYPES,
    border: BORDERS,
  },
};

const TREE: Tag = {
  attributes: {
    ...RECORDS,
    ...texts("keyword_open tree_state visual"),
    editable: FLAG,
    sequence: "field",
  },
  holds: {
    field: {
      attributes: {
        ...AFFIX.attributes,
        ...FIELD,
        ...texts("expand sum tree_invisible visual"),
        widget: TREE_WIDGETS,
        optional: FLAG,
      },
      holds: { prefix: AFFIX, suffix: AFFIX },
    },
    button: { attributes: { ...BUTTON, ...texts("tree_invisible width"), multiple: FLAG } },
  },
};

function axis(name: Takes): Tag {
  const attributes = {
    ...texts("string key domain fill empty color interpolation timedelta"),
    name,
  };
  return { attributes: {}, holds: { field: { attributes } }, mustHold: ["field"] };
}

const GRAPH: Tag = {
  attributes: { ...texts("string background color legend"), type: ["vbar", "hbar", "line", "pie"] },
  holds: { x: axis("text"), y: axis("number field") },
  mustHold: ["x", "y"],
};

const CALENDAR: Tag = {
  attributes: {
    ...texts("string width height"),
    dtstart: "date field",
    dtend: "date field",
    color: "field",
    background_color: "field",
    mode: ["day", "week", "month"],
    editable: FLAG,
  },
  needs: "dtstart",
  holds: { field: { attributes: texts("name string") } },
  mustHold: ["field"],
};

/** A change that an inheriting view makes. What it holds is judged where it lands. */
export const XPATH: Tag = { attributes: texts("expr position") };

export const ROOTS: Tags = {
  form: FORM,
  "list-form": FORM,
  tree: TREE,
  graph: GRAPH,
  calendar: CALENDAR,
  board: BOARD,
};
