import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { readNamedLookups } from "../../hosts/node/lookups";
import { testSession } from "../../testing/session";

/** MaxMind's own test databases, whose index has records of 28 bits. */
const FOLDER = "../shared/geo";

test.runIf(existsSync(FOLDER)).each([
  [["ASN"], "1.128.0.1", { ip_country: "AU", ip_asn: 1221, ip_org: "Telstra Pty Ltd" }],
  [["ASN"], "2600:6000::1", { ip_asn: 237, ip_org: "Merit Network Inc." }],
  [["Country"], "89.160.20.112", { ip_country: "SE" }],
  [["Country"], "8.8.8.8", { ip_country: null }],
  [["City"], "::ffff:81.2.69.142", { ip_country: "GB", ip_city: "London" }],
  [["City"], "2001:218::1", { ip_country: "JP", ip_city: null }],
  [["City", "ASN"], "89.160.20.112", { ip_city: "Linköping", ip_asn: 29518 }],
])("GeoLite2 %s knows %s", async (kinds, ip, expected) => {
  const lookups = await readNamedLookups(kinds.map((kind) => `${FOLDER}/GeoLite2-${kind}-Test.mmdb`));
  const calls = Object.keys(expected).map((name) => `${name}('${ip}') AS ${name}`);
  expect(await testSession({ lookups }).spark.sql(`SELECT ${calls}`).collect()).toEqual([expected]);
});
