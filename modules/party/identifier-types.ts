// The kinds of numbers that `stdnum` can check, under Tryton's names.
import { euVat, stdnum } from "stdnum";

type Kind = Pick<typeof stdnum[string][string], "name" | "compact" | "format"> & {
  validate(code: string): { isValid: boolean };
};

/** Outside the European Union, the local name of each country's VAT number, unless that is `vat`. */
const LOCAL_VAT = `AD.nrt AL.nipt AR.cuit AU.abn BR.cnpj BY.unp CA.bn CL.rut CN.uscc CO.nit CR.cpj
  DO.rnc DZ.nif EC.ruc EG.tn FO.vn GH.tin GN.nifp GT.nit ID.npwp IL.hp IN.gstin IS.vsk JP.cn KE.pin
  KR.brn LI.peid MA.ice MC.tva ME.pib MK.edb MX.rfc NO.mva NZ.ird PE.ruc PY.ruc RS.pib RU.inn SG.uen
  SM.coe SV.nit TH.tin TN.mf TR.vkn TW.ubn UY.rut VE.rif VN.mst`.split(/\s+/).map((each) =>
  each.split(".")
);

/** By the prefix of their VAT numbers. */
const MEMBERS = new Map<string, Kind>([
  ...Object.entries(euVat).filter(([country]) => !["AD", "CH"].includes(country))
    .map(([country, [kind]]) => [country === "GR" ? "EL" : country, kind] as const),
  ["XI", stdnum.GB.vat],
]);

function parted(code: string): [prefix: string, rest: string] {
  const bare = code.replace(/[\s.-]/g, "").toUpperCase();
  return [bare.slice(0, 2).replace("GR", "EL"), bare.slice(2)];
}

function compactEuVat(code: string): string {
  const [prefix, rest] = parted(code);
  return prefix + (MEMBERS.get(prefix)?.compact(rest) ?? rest);
}

const EU_VAT: Kind = {
  name: "European VAT Number",
  compact: compactEuVat,
  format: compactEuVat,
  validate(code) {
    const [prefix, rest] = parted(code);
    return MEMBERS.get(prefix)?.validate(rest) ?? { isValid: false };
  },
};

const named = (country: string, name: string, kind: Kind) =>
  [`${country}_${name}`.toLowerCase(), kind] as const;

export const KINDS: ReadonlyMap<string, Kind> = new Map([
  ...Object.entries(stdnum).flatMap(([country, kinds]) =>
    Object.entries(kinds).map(([name, kind]) => named(country, name, kind))
  ),
  ...Object.entries(euVat).map(([country, [kind]]) => named(country, "vat", kind)),
  ...LOCAL_VAT.map(([country, name]) => named(country, "vat", stdnum[country][name])),
  named("eu", "vat", EU_VAT),
]);

/** The canonical form of a code, and how it is written, unless it fails its check. */
export function checked(
  type: string,
  code: string,
): { compact: string; formatted: string } | undefined {
  const kind = KINDS.get(type);
  try {
    if (!kind?.validate(code).isValid) return;
    const compact = kind.compact(code);
    return { compact, formatted: kind.format(compact) };
  } catch {
    // The library throws for letters that no such code has.
    return undefined;
  }
}
