import { type Data, record, ref } from "littoral";
import { inverse } from "./uom.ts";

type Declared = readonly [name: string, symbol: string, size: number | { readonly rate: number }];

const USERS_OWN = { noupdate: true };

function category(id: string, name: string, units: Record<string, Declared>): Data {
  const shared = { category: ref(`uom_cat_${id}`), ...id === "unit" && { rounding: 1, digits: 0 } };
  return [
    record("product.uom.category", `uom_cat_${id}`, { name }, USERS_OWN),
    Object.entries(units).map(([id, [name, symbol, size]]) => {
      const ratio = typeof size === "number"
        ? { factor: size, rate: inverse(size) }
        : { ...size, factor: inverse(size.rate) };
      return record("product.uom", `uom_${id}`, { name, symbol, ...ratio, ...shared }, USERS_OWN);
    }),
  ];
}

export const units: Data = [
  category("unit", "Units", {
    unit: ["Unit", "u", 1],
  }),
  category("weight", "Weight", {
    kilogram: ["Kilogram", "kg", 1],
    gram: ["Gram", "g", 0.001],
    carat: ["Carat", "c", 0.0002],
    pound: ["Pound", "lb", 0.45359237],
    ounce: ["Ounce", "oz", 0.028349523125],
  }),
  category("time", "Time", {
    hour: ["Hour", "h", 1],
    minute: ["Minute", "min", { rate: 60 }],
    second: ["Second", "s", { rate: 3600 }],
    day: ["Day", "d", 24],
  }),
  category("length", "Length", {
    meter: ["Meter", "m", 1],
    kilometer: ["Kilometer", "km", 1000],
    centimeter: ["Centimeter", "cm", 0.01],
    millimeter: ["Millimeter", "mm", 0.001],
    inch: ["Inch", "in", 0.0254],
    foot: ["Foot", "ft", 0.3048],
    yard: ["Yard", "yd", 0.9144],
    mile: ["Mile", "mi", 1609.344],
  }),
  category("volume", "Volume", {
    liter: ["Liter", "l", 1],
    cubic_meter: ["Cubic meter", "m³", 1000],
    cubic_centimeter: ["Cubic centimeter", "cm³", 0.001],
    cubic_inch: ["Cubic inch", "in³", 0.016387064],
    cubic_foot: ["Cubic foot", "ft³", 28.316846592],
    gallon: ["Gallon", "gal", 3.785411784],
  }),
  category("surface", "Surface", {
    square_meter: ["Square meter", "m²", 1],
    square_centimeter: ["Square centimeter", "cm²", 0.0001],
    are: ["Are", "a", 100],
    hectare: ["Hectare", "ha", 10000],
    square_inch: ["Square inch", "in²", 0.00064516],
    square_foot: ["Square foot", "ft²", 0.09290304],
    square_yard: ["Square yard", "yd²", 0.83612736],
  }),
  category("energy", "Energy", {
    energy_joule: ["Joule", "J", 1],
    energy_megajoule: ["Megajoule", "MJ", 1e6],
    energy_kwh: ["Kilowatt-hour", "kW⋅h", 3.6e6],
    energy_mwh: ["Megawatt-hour", "MW⋅h", 3.6e9],
  }),
];
