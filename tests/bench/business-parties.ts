// Parties by the thousand, made in SQL.
import { direct } from "../support/database.ts";

/** Three parties have the first, however many there are. One in fifty has the second. */
export const TYPED = { selective: "kerguél", common: "martin", absent: "wyszkow" };

const FIRST_NAMES = `Adèle Antoine Aïcha Baptiste Camille Chloé Denis Élodie Émile Fatou François
  Gaëlle Hugo Inès Jacques Karim Léa Louis Manon Mathis Noémie Olivier Pauline Quentin Rémi Sophie
  Thibault Valérie Xavier Yasmine Zoé`;
const TRADES = "Boulangerie Garage Transports Pharmacie Atelier Librairie Menuiserie Cabinet Hôtel";
const SYLLABLES = [
  "Ber Bou Cha Cor Da Del Du Fa Fon Gau Gi Her Jo La Le Mo Ni Pe Ri Rou Sa Tho Va Vi",
  "ba bel che da fer ga gne la li mi mon na pi ra ri sse ta ti va vi",
  "ard aud ault chet din eau el ert et eux ier in lot mont nard net ois on ot quet reau rin",
];

/** SQL for one of the words, by a hash of `n`. */
function pick(words: string, salt: number): string {
  const list = words.split(/\s+/);
  return `('{${list}}'::text[])[1 + (hashint4extended(n, ${salt}) & 65535) % ${list.length}]`;
}

/** Adds the parties of these numbers. A third have an identifier, a half an e-mail, a fifth a phone. */
export async function addParties(url: string, first: number, last: number): Promise<void> {
  const surname = `case when n in (7, 700, 1700) then 'Kerguélen' when n % 50 = 1 then 'Martin'
    else ${SYLLABLES.map(pick).join(" || ")} end`;
  const digits = (salt) => `(10000000 + (hashint4extended(n, ${salt}) & 2147483647) % 90000000)`;
  await direct(
    url,
    `-- Without triggers, since no workload reads the history.
    set session_replication_role = replica;
    create temporary table made as
    select nextval('littoral.party_party_id_seq') id, n, ${surname} surname
    from generate_series(${first}, ${last}) n;

    insert into littoral.party_party (id, create_date, active, code, name)
    select id, now(), true, 'C' || n,
      case when n % 4 = 0 then ${pick(TRADES, 3)} else ${pick(FIRST_NAMES, 4)} end || ' ' || surname
    from made;

    insert into littoral.party_identifier (create_date, active, party, code, code_compact)
    select now(), true, id, 'FR ' || ${digits(5)}, 'FR' || ${digits(5)} from made where n % 3 = 0;

    insert into littoral.party_contact_mechanism (create_date, active, party, type, value, value_compact)
    select now(), true, id, 'email', mail, mail
    from made, concat('contact', n % 97, '@', translate(lower(surname), 'é', 'e'), '.example') mail
    where n % 2 = 0
    union all
    select now(), true, id, 'phone', '+33 6 ' || ${digits(6)}, '+336' || ${digits(6)}
    from made where n % 5 = 0`,
  );
  await direct(url, "vacuum analyze");
}
