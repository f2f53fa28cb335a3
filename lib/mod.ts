/**
 * All that a module needs: models, fields, wizards, declared data, PYSON and values.
 *
 * @module
 */

// Modules and models
export { defineModule, type MigrationStep, type Module } from "./declarations/module.ts";
export { defineModel, extendModel } from "./declarations/model.ts";
export * as fields from "./fields/mod.ts";
export { check, exclude, index, unique } from "./declarations/constraints.ts";
export type { Method } from "./typing/method.ts";
export type { AnyRow, Env, Mode, User } from "./typing/env.ts";
export type { Records } from "./typing/records.ts";
export type { Declarations, FieldName, ModelName } from "./typing/models.ts";
export type { Row, Values } from "./typing/rows.ts";
export type { Changes, Form } from "./typing/forms.ts";
export type { Domain, Order } from "./typing/domains.ts";
export type { Context } from "./typing/context.ts";
export type { Lines, Table } from "./typing/table.ts";
export type { Reference } from "./fields/reference.ts";
export { type Sql, sql } from "./db/sql.ts";
export { round, roundTo } from "./db/rounding.ts";
export { joinTexts } from "./db/texts.ts";
export { treePath } from "./domain/tree-path.ts";

// Wizards
export {
  Button,
  defineWizard,
  extendWizard,
  StateAction,
  StateReport,
  StateTransition,
  StateView,
  type Wizard,
  wizardNamed,
} from "./declarations/wizard.ts";

// Tasks
export { enqueue } from "./queue/enqueue.ts";

// Routes
export { type Route, route, type RouteRequest } from "./declarations/route.ts";
export { hmacSha256, sameSecret } from "./values/secrets.ts";

// Reports
export { extendReport, reportAction, type ReportValue } from "./declarations/report.ts";
export { printReport } from "./report/print-file.ts";

// Declared data
export { alias, type Data, record, ref, xmlData } from "./declarations/data.ts";
export {
  board,
  boardAction,
  keyword,
  menu,
  view,
  windowAction,
  wizardAction,
} from "./declarations/screens.ts";
export { calendar, graph } from "./declarations/charts.ts";
export { access, group, keptBy, rule } from "./declarations/access.ts";

// PYSON
export { PYSON } from "./pyson/statement.ts";
export { Eval, Get, Id, In, Len } from "./pyson/lookups.ts";
export { And, Bool, Equal, Greater, If, Less, Not, Or } from "./pyson/logic.ts";
export { Date, DateTime, TimeDelta } from "./pyson/dates.ts";
export { PYSONDecoder, PYSONEncoder } from "./pyson/codec.ts";

// Values and errors
export { Decimal } from "./values/decimal.ts";
export { Temporal } from "./values/temporal.ts";
export { sameValue } from "./values/compare.ts";
export { msg, plural } from "./values/words.ts";
export * as format from "./values/format.ts";
export { escapeLike } from "./values/text.ts";
export * as expect from "./values/parsers.ts";
export {
  AccessError,
  ConcurrencyError,
  MissingError,
  UserError,
  UserWarning,
  ValidationError,
} from "./values/errors.ts";

// The framework's view of itself
export { System } from "./system/released.ts";
