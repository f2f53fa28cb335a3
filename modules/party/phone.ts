/** A phone number as people read it, and in E.164. */
export interface Phone {
  readonly value: string;
  readonly value_compact: string;
}

/** The number, if it is valid in one of these countries or as an international one. */
export async function parsePhone(
  text: string,
  countries: readonly string[],
): Promise<Phone | undefined> {
  const { isSupportedCountry, parsePhoneNumberFromString } = await import("libphonenumber-js/max");
  const phone = [...countries.filter((code) => isSupportedCountry(code)), undefined]
    .map((defaultCountry) => parsePhoneNumberFromString(text, { defaultCountry, extract: false }))
    .find((phone) => phone?.isValid());
  return phone && {
    value: phone.formatInternational().replace(/^\+1 (\d{3}) (\d{3}) /, "+1 $1-$2-"),
    value_compact: phone.number,
  };
}
