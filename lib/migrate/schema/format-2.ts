// Where the server has no ICU, the first of its other collations that knows Unicode has to do.
export const DICTIONARY = `do $$ begin
  execute format('create collation littoral.dictionary from pg_catalog.%I', (
    select name from unnest(array['und-x-icu', 'en_US.utf8', 'pg_c_utf8', 'C.utf8', 'C'])
      with ordinality wanted(name, rank)
    where to_regcollation(format('pg_catalog.%I', name)) is not null order by rank limit 1));
  end $$`;

// It needs no extension, and an index can hold it. Most text is ASCII, which takes the short way.
const FOLD = String.raw`create function littoral.fold(text) returns text
  language sql immutable parallel safe as $$
  select case when octet_length($1) = length($1) then lower($1 collate "C")
    else replace(replace(replace(translate(normalize(regexp_replace(
      normalize(lower($1 collate littoral.dictionary), NFD),
      '[\u0300-\u036f\u0591-\u05bd\u064b-\u065f]', '', 'g'), NFC),
      'ςøłđðħı’', 'σolddhi'''), 'ß', 'ss'), 'æ', 'ae'), 'œ', 'oe') collate "C"
    end $$`;

// PostgreSQL can take accents off only in UTF-8.
const PLAIN_FOLD = `create function littoral.fold(text) returns text
  language sql immutable parallel safe as 'select lower($1 collate littoral.dictionary)'`;

// The last two are shorter, so any letter or two of the text begin one. A text that is too long to
// split is marked as such, and is a candidate of every search.
const TRIGRAMS = `create function littoral.trigrams(whole text) returns tsvector
  language plpgsql immutable strict parallel safe cost 1000 as $$
  declare
    trigrams text[] := '{}';
  begin
    if length(whole) > 1000 then return array_to_tsvector('{LONG}'); end if;
    for place in 1..length(whole) loop
      trigrams[place] := substr(whole, place, 3);
    end loop;
    return array_to_tsvector(trigrams);
  end $$`;

// Of a LIKE pattern: the trigrams of its literal runs, or else those that a shorter run begins.
// It is not parallel safe, since workers take longer to start than such a search takes.
const TRIGRAMS_SOUGHT = String.raw`create function littoral.trigrams_sought(pattern text)
  returns tsquery language plpgsql immutable strict as $$
  declare
    run text;
    trigram text;
    whole text[];
    begun text[];
  begin
    -- A folded text has no capitals, so one marks the end of a run. An escape ends one too.
    foreach run in array string_to_array(regexp_replace(
      left(pattern, 60) collate "C", E'\\\\(.)|[%_\\\\]', E'\\1A', 'g'), 'A') loop
      for place in 1..greatest(length(run) - 2, least(length(run), 1)) loop
        trigram := array_to_tsvector(array[substr(run, place, 3)])::text;
        if length(run) > 2 then whole := whole || trigram;
        else begun := begun || (trigram || ':*');
        end if;
      end loop;
    end loop;
    return (coalesce(array_to_string(coalesce(whole, begun), '&'), '!LONG') || '|LONG')::tsquery;
  end $$`;

// The setting holds the records, the bytes and the heaviest item that the transaction has read.
const WEIGH = `create function littoral.weigh(
    records bigint, bytes bigint, most_records bigint, most_bytes bigint
  ) returns boolean language plpgsql as $$
  declare
    weight bigint[] := coalesce(nullif(current_setting('littoral.weight', true), ''), '{0,0,0}');
  begin
    weight := array[weight[1] + records, weight[2] + bytes, greatest(weight[3], bytes)];
    if weight[1] > most_records then
      raise exception 'Too many records' using errcode = 'LT004';
    elsif weight[2] - weight[3] > most_bytes then
      raise exception 'Too many bytes' using errcode = 'LT005';
    end if;
    return set_config('littoral.weight', weight::text, true) is not null;
  end $$`;

const WEIGHED = `create function littoral.weighed(
    list anyarray, light integer, records_each bigint, bytes_each bigint,
    most_records bigint, most_bytes bigint
  ) returns anyarray language plpgsql as $$
  begin
    if cardinality(list) <= light or littoral.weigh(
      cardinality(list) * records_each, cardinality(list) * bytes_each, most_records, most_bytes
    ) then return list; end if;
  end $$`;

const ROUND_TO = `create function littoral.round_to(number numeric, step numeric) returns numeric
  language plpgsql immutable parallel safe as $$
  declare
    size numeric := abs(step);
    steps numeric := div(number, size);
    twice_rest numeric := 2 * abs(number - steps * size);
  begin
    if twice_rest > size or twice_rest = size and mod(steps, 2) <> 0 then
      steps := steps + sign(number);
    end if;
    return coalesce(steps * size, number);
  end $$`;

export function format2(encoding: string): string[] {
  return [
    `alter table littoral.littoral_state 
      add shapes jsonb not null default '{}', add catalogues jsonb not null default '{}'`,
    `alter table littoral.ir_session add device integer`,
    `create table littoral.ir_session_reset (
      "user" integer primary key, hash text, expires_at timestamp not null)`,
    DICTIONARY,
    encoding === "UTF8" ? FOLD : PLAIN_FOLD,
    TRIGRAMS,
    TRIGRAMS_SOUGHT,
    WEIGH,
    WEIGHED,
    ROUND_TO,
  ];
}
