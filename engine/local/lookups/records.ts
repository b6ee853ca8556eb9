// Each maker lays out the records of a MaxMind-format file in its own way:
//
// | Maker                  | Country            | City            | Network                                    |
// | ---------------------- | ------------------ | --------------- | ------------------------------------------ |
// | MaxMind and DB-IP      | country.iso_code   | city.names.en   | autonomous_system_number and _organization |
// | Their Enterprise files | The same           | The same        | The same, within traits                    |
// | ip-location-db         | country_code       | city            | autonomous_system_number and _organization |
// | IPinfo Lite            | country_code       |                 | asn, as "AS15169", and as_name             |
// | IPinfo's other files   | country            | city            | asn, with as_name or name                  |

import type { Place } from "../../language/functions/log/places";

function at(record: unknown, ...path: string[]): unknown {
  let part = record;
  for (const key of path) part = typeof part === "object" && part !== null ? Reflect.get(part, key) : undefined;
  return part;
}

const firstText = (...values: unknown[]) =>
  values.find((value): value is string => typeof value === "string" && value !== "") ?? null;

/** Codes that makers use where they do not know the country: unknown, Europe and Asia-Pacific. */
const NO_COUNTRY = new Set(["ZZ", "EU", "AP"]);

/** `registered_country` is where the network's owner is, which says little of its users. It is not read. */
function countryOf(record: unknown): string | null {
  const text = firstText(at(record, "country", "iso_code"), at(record, "country_code"), at(record, "country"));
  const code = text?.toUpperCase() ?? "";
  return /^[A-Z]{2}$/.test(code) && !NO_COUNTRY.has(code) ? code : null;
}

function asnOf(record: unknown): number | null {
  const given = at(record, "autonomous_system_number") ?? at(record, "asn");
  const digits = /^(?:AS)?(\d{1,10})$/i.exec(String(given))?.[1];
  // No network has the number 0, which stands for addresses that are not routed.
  return Number(digits) || null;
}

export function placeOf(record: unknown): Place {
  const network = asnOf(record) === null ? at(record, "traits") : record;
  const asn = asnOf(network);
  const names = ["autonomous_system_organization", "as_name", "org", "name"].map((key) => at(network, key));
  return {
    country: countryOf(record),
    city: firstText(at(record, "city", "names", "en"), at(record, "city")),
    asn,
    org: asn === null ? null : firstText(...names),
  };
}
