import type { Dynamic, PYSON } from "../pyson/statement.ts";
import type { DynamicDomainOf, Order } from "../typing/domains.ts";
import type { ModelName } from "../typing/models.ts";
import type { Dictionary } from "../values/collections.ts";
import { type Data, type DataRecord, encoded, groupLinks, partId, Ref, ref } from "./data.ts";

/** More about a view. */
export interface ViewOptions {
  /** The declared view that it changes with `<data><xpath>`. One of another model stays as it is. */
  readonly inherit?: string;
  /** Of a model's views of one type, the lowest is its default. 16 unless given. */
  readonly priority?: number;
  /** The one2many along which a list unfolds into a tree. */
  readonly children?: string;
  /** Makes a `<form>` a list of forms, one for each record. */
  readonly type?: "list-form";
  /** It applies only where this is true. It reads the context: `Eval("context.audit", false)`. */
  readonly domain?: PYSON;
}

type XmlTag = (texts: TemplateStringsArray, ...xml: string[]) => Data;

/** A view, as a tag for its XML, whose root element gives its type: view(model, id)`<form/>`. */
export function view(model: ModelName, id: string, options: ViewOptions = {}): XmlTag {
  return (texts, ...xml) => viewRecord(model, id, String.raw(texts, ...xml), options);
}

/** A view without a model, as a tag for its XML: `<board>` lays out `<action name="id"/>`s. */
export function board(id: string, options: Omit<ViewOptions, "children" | "type"> = {}): XmlTag {
  return (texts, ...xml) => viewRecord(undefined, id, String.raw(texts, ...xml), options);
}

export function viewRecord(
  model: string | undefined,
  id: string,
  data: string,
  { inherit, priority, children, domain, type = inherit ? undefined : rootOf(data) }:
    & Omit<ViewOptions, "type">
    & { readonly type?: string },
): DataRecord {
  const values = { model, data, inherit: optionalRef(inherit), priority, field_childs: children };
  return { model: "ir.ui.view", id, values: { ...values, type, domain: encoded(domain) } };
}

export function rootOf(xml: string): string | undefined {
  return /<([a-z][\w-]*)/.exec(xml.replace(/<!--.*?-->/gs, ""))?.[1];
}

function optionalRef(id: string | undefined): Ref | undefined {
  return id === undefined ? undefined : ref(id);
}

/** What every kind of action has. */
export interface ActionOptions {
  readonly name: string;
  /** The models whose toolbar offers it. */
  readonly on?: readonly ModelName[];
  /** The declared groups that may use it. */
  readonly groups?: readonly string[];
}

/** When a client offers an action: in which toolbar menu, or on opening a record of a tree. */
export type Keyword = "form_action" | "form_relate" | "form_print" | "tree_open" | "graph_open";

/** Offers a declared action on a model. */
export function keyword(action: string, word: Keyword, model: ModelName): Data {
  const values = { keyword: word, model: `${model},-1`, action: ref(action) };
  return { model: "ir.action.keyword", id: partId(action, `${word}_${model}`), values };
}

export function action(
  model: string,
  id: string,
  word: Keyword,
  { name, on = [], groups }: ActionOptions,
  values: Dictionary,
): Data {
  return [
    { model, id, values: { name, ...values } },
    on.map((offeredOn) => keyword(id, word, offeredOn)),
    groupLinks("ir.action-res.group", "action", id, groups),
  ];
}

/** A window on the records of `N`. */
export interface WindowOptions<N> extends ActionOptions {
  /** Declared views, the first of which opens. The model's default list and form, unless given. */
  readonly views?: readonly string[];
  readonly domain?: DynamicDomainOf<N>;
  readonly context?: Dynamic<Dictionary>;
  readonly order?: Order<N>;
  /** What the search bar holds at first. */
  readonly search?: DynamicDomainOf<N>;
  readonly limit?: number;
  /** A form above the list, whose values join its context. */
  readonly contextModel?: ModelName;
  /** What the records must also match, given that form's values. */
  readonly contextDomain?: DynamicDomainOf<N>;
  readonly tabs?: readonly {
    readonly name: string;
    readonly domain?: DynamicDomainOf<N>;
    /** Whether the tab shows how many records it has. */
    readonly count?: boolean;
  }[];
}

/** An action that opens a list or a form. With `on`, it is a relate of those models. */
export function windowAction<N extends ModelName>(
  model: N,
  id: string,
  options: WindowOptions<NoInfer<N>>,
): Data {
  const { views = [], tabs = [], domain, context, order, search, limit } = options;
  return [
    action("ir.action.act_window", id, "form_relate", options, {
      res_model: model,
      domain: encoded(domain),
      context: encoded(context),
      order: encoded(order),
      search_value: encoded(search),
      limit,
      context_model: options.contextModel,
      context_domain: encoded(options.contextDomain),
    }),
    views.map((view, at) => windowPart(id, "view", view, at, { view: ref(view) })),
    tabs.map((tab, at) =>
      windowPart(id, "domain", String(at + 1), at, { ...tab, domain: encoded(tab.domain) })
    ),
  ];
}

/** An action that opens a declared board. */
export function boardAction(
  view: string,
  id: string,
  options: ActionOptions & Pick<WindowOptions<never>, "context">,
): Data {
  return [
    action("ir.action.act_window", id, "form_relate", options, {
      context: encoded(options.context),
    }),
    windowPart(id, "view", view, 0, { view: ref(view) }),
  ];
}

function windowPart(
  owner: string,
  kind: "view" | "domain",
  name: string,
  at: number,
  values: Dictionary,
): DataRecord {
  return {
    model: `ir.action.act_window.${kind}`,
    id: partId(owner, `${kind}_${name}`),
    values: { act_window: ref(owner), sequence: (at + 1) * 10, ...values },
  };
}

/** An action that starts a wizard. It runs only on the models that it is offered `on`. */
export function wizardAction(
  wizard: { readonly name: string },
  id: string,
  options: ActionOptions & {
    /** Whether it opens in a tab instead of a dialog. */ readonly window?: boolean;
  },
): Data {
  return action("ir.action.wizard", id, "form_action", options, {
    wiz_name: wizard.name,
    window: options.window,
  });
}

/** An entry of the menu. */
export interface MenuOptions {
  /** The action's name, unless given. */
  readonly name?: string;
  readonly parent?: string;
  readonly action?: string;
  readonly sequence?: number;
  readonly icon?: string;
  readonly groups?: readonly string[];
  readonly active?: boolean;
}

/** A menu entry, which opens a declared action or holds other entries. */
export function menu(id: string, options: MenuOptions): Data {
  const { action, parent, groups, sequence, active } = options;
  const name = options.name ?? (action && new Ref(action, "name"));
  const icon = options.icon ?? (action ? "tryton-list" : "tryton-folder");
  const values = { name, parent: optionalRef(parent), action: optionalRef(action), icon };
  return [
    { model: "ir.ui.menu", id, values: { ...values, sequence, active } },
    groupLinks("ir.ui.menu-res.group", "menu", id, groups),
  ];
}
