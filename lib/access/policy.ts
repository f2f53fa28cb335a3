import { type Sql, sql } from "../db/sql.ts";
import type { Mode } from "../typing/env.ts";
import { groupBy } from "../values/collections.ts";

type Permissions = Readonly<Record<`perm_${Mode}`, boolean | null>>;

interface AccessRow extends Permissions {
  /** A model, or `model:field`. */
  readonly subject: string;
  readonly group: number | null;
}

export interface RuleGroup extends Permissions {
  readonly model: string;
  readonly global_p: boolean | null;
  readonly default_p: boolean | null;
  readonly groups: readonly number[];
  /** Encoded PYSON. */
  readonly domains: readonly string[];
}

interface ButtonGroup {
  readonly subject: string;
  readonly group: number;
}

export interface PolicyRows {
  readonly access: AccessRow[];
  readonly rules: RuleGroup[];
  readonly buttons: ButtonGroup[];
}

const PERMISSIONS = sql`perm_read, perm_write, perm_create, perm_delete`;

/** One JSON value, a `PolicyRows`. */
export const POLICY_QUERY: Sql = sql`
  select json_build_object(
    'access', array(
      select to_json(a) from (
        select model as subject, "group", ${PERMISSIONS} from littoral.ir_model_access where active
        union all
        select model || ':' || field, "group", ${PERMISSIONS}
        from littoral.ir_model_field_access where active
      ) a),
    'rules', array(
      select to_json(r) from (
        select model, global_p, default_p, ${PERMISSIONS},
          array(select "group" from littoral."ir_rule_group-res_group" where rule_group = g.id) as groups,
          array(select domain from littoral.ir_rule where rule_group = g.id order by id) as domains
        from littoral.ir_rule_group g where active order by id
      ) r),
    'buttons', array(
      select json_build_object('subject', b.model || ':' || b.name, 'group', l."group")
      from littoral.ir_model_button b
      join littoral."ir_model_button-res_group" l on l.button = b.id))`;

/** Every access row, record rule and button group of a database, by what each is about. */
export class Policy {
  readonly access: ReadonlyMap<string, readonly AccessRow[]>;
  readonly rules: ReadonlyMap<string, readonly RuleGroup[]>;
  readonly buttons: ReadonlyMap<string, readonly ButtonGroup[]>;

  constructor({ access, rules, buttons }: PolicyRows = { access: [], rules: [], buttons: [] }) {
    this.access = groupBy(access, (row) => row.subject);
    this.rules = groupBy(rules, (group) => group.model);
    this.buttons = groupBy(buttons, (row) => row.subject);
  }
}
