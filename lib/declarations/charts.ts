// Graphs and calendars. They only name fields, so they are declared without XML.
import { PYSONEncoder } from "../pyson/codec.ts";
import type { PYSON } from "../pyson/statement.ts";
import type { FieldName, FieldsLike, ModelName } from "../typing/models.ts";
import type { Decimal } from "../values/decimal.ts";
import type { Temporal } from "../values/temporal.ts";
import type { Data } from "./data.ts";
import { type ViewOptions, viewRecord } from "./screens.ts";

type Holding<N, Value> = FieldsLike<N, { shape: "scalar"; value: Value }>;

/** A number to add up, or `#` to count the records. */
type Amount<N> = Holding<N, number | bigint | Decimal | Temporal.Duration> | "#";

/** One set of bars, or one line. */
export interface Series<N> {
  readonly field: Amount<N>;
  /** Its name in the legend. The field's label, unless given. */
  readonly string?: string;
  /** Such as `#c0392b`. */
  readonly color?: string;
  /** Only the records of which this is true count. */
  readonly where?: PYSON;
}

/** A graph of the records of `N`. */
export interface GraphOptions<N> extends Pick<ViewOptions, "priority" | "domain"> {
  /** `vbar`, unless given. */
  readonly type?: "vbar" | "hbar" | "line" | "pie";
  /** The records with one value of this field make one bar, point or slice. */
  readonly x: FieldsLike<N, { shape: "scalar" | "one" }>;
  readonly y: readonly [Amount<N> | Series<N>, ...(Amount<N> | Series<N>)[]];
}

/** A graph view. The client adds up the records that its window has found. */
export function graph<N extends ModelName>(
  model: N,
  id: string,
  { type, x, y, ...options }: GraphOptions<NoInfer<N>>,
): Data {
  const series = y.map((each, at) => {
    const { field, string, color, where }: Series<N> = typeof each === "string"
      ? { field: each }
      : each;
    const domain = where && new PYSONEncoder().encode(where);
    // The client tells series apart by their keys, and two may add up the same field.
    return tag("field", { name: field, key: `y${at}`, string, color, domain });
  });
  const axes = [tag("x", {}, [tag("field", { name: x })]), tag("y", {}, series)];
  return viewRecord(model, id, tag("graph", { type }, axes), options);
}

type Moment<N> = Holding<N, Temporal.PlainDate | Temporal.PlainDateTime>;

/** A calendar of the records of `N`. */
export interface CalendarOptions<N> extends Pick<ViewOptions, "priority" | "domain"> {
  readonly start: Moment<N>;
  readonly end?: Moment<N>;
  /** What an event says. The first is its title. */
  readonly fields: readonly [FieldName<N>, ...FieldName<N>[]];
  /** The fields that hold the colours of an event's text and of its background. */
  readonly color?: Holding<N, string>;
  readonly background?: Holding<N, string>;
  /** `month`, unless given. */
  readonly mode?: "day" | "week" | "month";
  /** False keeps users from dragging events, and from adding one with a click on a day. */
  readonly editable?: boolean;
}

/** A calendar view, with an event for each record. */
export function calendar<N extends ModelName>(
  model: N,
  id: string,
  { start, end, fields, color, background, mode, editable, ...options }: CalendarOptions<
    NoInfer<N>
  >,
): Data {
  const attributes = {
    dtstart: start,
    dtend: end,
    color,
    background_color: background,
    mode,
    editable: editable === false ? "0" : undefined,
  };
  const content = fields.map((name) => tag("field", { name }));
  return viewRecord(model, id, tag("calendar", attributes, content), options);
}

function tag(
  name: string,
  attributes: Readonly<Record<string, string | undefined>>,
  content: readonly string[] = [],
): string {
  const given = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? "" : ` ${key}="${escaped(value)}"`
  );
  return `<${name}${given.join("")}>${content.join("")}</${name}>`;
}

function escaped(text: string): string {
  return text.replace(/[&<>"\n]/g, (letter) => `&#${letter.charCodeAt(0)};`);
}
