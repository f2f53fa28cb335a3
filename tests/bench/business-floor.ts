// The business workloads by hand, one statement each. They give the product's answers, and store
// its rows, with the kept values in three languages and the event log.
//
// Left out: rights and rules, but for the company of a posting; all validation; defaults; triggers;
// making the first sequence; and, in the kept values, what this firm does not have: postal codes,
// countries, tax identifiers, a header and a footer, a party's language, lines with no description.
import { guarded, integer, serveFloor, stampOf, text } from "./floor-server.ts";

const translation = (as, name, id, language = "fr") =>
  `left join ir_translation ${as}
    on ${as}.name = '${name}' and ${as}.res_id = ${id} and ${as}.lang = '${language}'`;

const price = (model, id) =>
  `(select value from ir_property
    where model = '${model}' and field = 'list_price' and res = '${model},' || ${id} and scope = $1)`;

const PRODUCTS = `
  select p.id, p.code, p.name, p.type, ${stampOf("p")}, u.id, coalesce(fr.value, u.name),
    coalesce(${price("product.product", "p.id")}, ${price("product.template", "p.template")})
  from (
    select p.id, p.code, p.template, p.create_date, p.write_date, t.type, t.default_uom,
      coalesce(fr.value, t.name) collate dictionary as name
    from product_product p join product_template t on t.id = p.template
    ${translation("fr", "product.template,name", "t.id")}
    where p.active order by name, p.id limit 80) p
  join product_uom u on u.id = p.default_uom ${translation("fr", "product.uom,name", "u.id")}
  order by p.name, p.id`;

const TOTALS = `
  with line as (
    select round_to(quantity * unit_price, rounding) amount, taxes, rounding
    from json_to_recordset($2::json) as (quantity numeric, unit_price numeric, taxes integer[]),
      currency_currency where id = $1)
  select untaxed::text, tax::text, (untaxed + tax)::text
  from (select sum(amount) untaxed from line) lines, (
    select sum(amount) tax from (
      select round_to(sum(amount) * rate, rounding) amount
      from line join invoice_tax t on t.id = any(taxes) group by t.id, rounding) each) taxes`;

const SAVE = `
  with invoice as (
    insert into invoice_invoice (create_uid, create_date, company, type, state, party, address, currency)
    values ($1, now(), $2, 'invoice', 'draft', $3, $4, $5) returning id),
  given as (
    select nextval('invoice_line_id_seq') id, * from json_to_recordset($6::json) as (
      sequence integer, product integer, description text, quantity numeric, unit integer,
      unit_price numeric, taxes integer[])),
  lines as (
    insert into invoice_line
      (id, create_uid, create_date, invoice, sequence, product, description, quantity, unit, unit_price)
    select given.id, $1, now(), invoice.id, sequence, product, description, quantity, unit, unit_price
    from given, invoice),
  links as (
    insert into "invoice_line-invoice_tax" (create_uid, create_date, line, tax)
    select $1, now(), id, unnest(taxes) from given)
  select id from invoice`;

/** The keys and values that keep a text in English, French and German. */
const kept = (key, english, french = english, german = english) =>
  `'${key}', ${english}, '${key}:fr', ${french}, '${key}:de', ${german}`;
const keptTranslated = (key, english) =>
  kept(key, english, `coalesce(fr.value, ${english})`, `coalesce(de.value, ${english})`);
const translations = (name, id) =>
  ["fr", "de"].map((language) => translation(language, name, id, language)).join(" ");

const POST = `
  with invoice as (
    select i.id, i.company, c.rounding, coalesce(nullif(c.symbol, ''), c.code) symbol,
      own.name issuer, concat_ws(e'\\n', p.name, a.street, a.city) recipient
    from invoice_invoice i join currency_currency c on c.id = i.currency
    join company_company firm on firm.id = i.company join party_party own on own.id = firm.party
    join party_party p on p.id = i.party left join party_address a on a.id = i.address
    where i.id = $2 and i.company = $3 and i.state = 'draft' for update of i),
  drawn as (
    update ir_sequence s set number_next = number_next + 1 from invoice where s.company = invoice.company
    returning prefix || lpad((number_next - 1)::text, greatest(padding, length((number_next - 1)::text)), '0') number),
  line as (
    select l.id, description, unit, round_to(quantity * unit_price, rounding) amount
    from invoice_line l join invoice on l.invoice = invoice.id),
  lines as (
    update invoice_line l set kept_values = jsonb_build_object(
      'amount', amount::text, ${kept("label", "line.description")},
      ${keptTranslated("unit_symbol", "u.symbol")})
    from line join product_uom u on u.id = line.unit ${translations("product.uom,symbol", "u.id")}
    where l.id = line.id),
  links as (
    update "invoice_line-invoice_tax" k
    set kept_values = jsonb_build_object('rate', rate::text, ${keptTranslated("name", "t.name")})
    from line, invoice_tax t ${translations("invoice.tax,name", "t.id")}
    where k.line = line.id and t.id = k.tax returning tax, rate, amount),
  events as (
    insert into ir_model_log (create_uid, create_date, resource, event, target)
    select $1, now(), 'invoice.invoice,' || id, event, target
    from invoice, (values ('button', 'post'), ('transition', 'state:posted')) each (event, target))
  update invoice_invoice i
  set state = 'posted', number = drawn.number, invoice_date = (now() at time zone 'UTC')::date,
    write_uid = $1, write_date = now(), kept_values = jsonb_build_object(
      'rounding', rounding::text, 'untaxed_amount', untaxed::text, 'tax_amount', tax::text,
      'total_amount', (untaxed + tax)::text, ${kept("issuer", "issuer")},
      ${kept("recipient", "recipient")}, ${kept("symbol", "symbol")},
      ${kept("footer", "null")}, ${kept("language", "null")})
  from invoice, drawn, (select sum(amount) untaxed from line) lines, (
    select sum(amount) tax from (
      select round_to(sum(amount) * rate, rounding) amount from links, invoice
      group by tax, rate, rounding) each) taxes
  where i.id = invoice.id`;

// It has whichever indexes the product's migration made.
const PARTIES = `
  select id, name from party_party where active and id in (
    select id from party_party where name ilike $1 or code ilike $1
    union all
    select party from party_identifier where active and (code ilike $1 or code_compact ilike $1)
    union all
    select party from party_contact_mechanism
    where active and (value ilike $1 or value_compact ilike $1))
  order by name collate dictionary, id limit 1000`;

const decimal = (digits) => digits && { __class__: "Decimal", decimal: digits };

const rowsOf = (lines, taxesOf) =>
  text(JSON.stringify(lines.map((line) => ({
    ...line,
    quantity: line.quantity.decimal,
    unit_price: line.unit_price.decimal,
    amount: undefined,
    taxes: taxesOf(line),
  }))));

serveFloor({
  async "model.product.product.search_read"(user, ...params) {
    return (await guarded(user, PRODUCTS, integer(params.at(-1).company))).map((row) => ({
      id: row[0],
      code: row[1],
      name: row[2],
      type: row[3],
      _timestamp: row[4],
      default_uom: row[5],
      "default_uom.": { id: row[5], rec_name: row[6] },
      list_price_used: decimal(row[7]),
    }));
  },

  async "model.invoice.invoice.on_change_with"(user, { currency, lines }) {
    const [row] = await guarded(user, TOTALS, integer(currency), rowsOf(lines, (it) => it.taxes));
    const [untaxed_amount, tax_amount, total_amount] = row.map(decimal);
    return { untaxed_amount, tax_amount, total_amount, amount_to_pay: total_amount };
  },

  async "model.invoice.invoice.create"(user, [{ company, party, address, currency, lines }]) {
    const ids = [user, company, party, address, currency].map(integer);
    return (await guarded(user, SAVE, ...ids, rowsOf(lines[0][1], (it) => it.taxes[0][1])))[0];
  },

  async "model.invoice.invoice.post"(user, [id], { company }) {
    await guarded(user, POST, ...[user, id, company].map(integer));
    return null;
  },

  async "model.party.party.autocomplete"(user, typed) {
    const rows = await guarded(user, PARTIES, text(`%${typed}%`));
    return rows.map(([id, name]) => ({ id, name, defaults: null }));
  },
});
