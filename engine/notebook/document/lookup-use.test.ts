import { expect, test } from "vitest";
import { FUNCTION_GROUPS } from "../../language/functions/registry";
import { AWS_LIST, asnFile, cityFile, prefixesList, testLookups } from "../../testing/lookups";
import { basesOf, staleReason } from "./basis";
import { newNotebook, newParagraph } from "./document";
import { lookupsIn } from "./lookup-use";

const all = (
  await testLookups(
    asnFile({ "81.2.69.0/24": [20712, "A&A"] }),
    cityFile({ "81.2.69.0/24": ["GB", "London"] }),
    ["ip-ranges.json", AWS_LIST],
    ["googlebot.json", prefixesList(["45.3.0.0/27"])],
  )
).map(({ lookup }) => lookup);

const needs = FUNCTION_GROUPS.flatMap(({ entries }) => entries).flatMap((entry) =>
  entry.kind === "scalar" && entry.needs ? [[entry.name, entry.needs] as const] : [],
);

test.each(needs)("code that calls %s is known to use what its entry needs", (name, topics) => {
  expect(lookupsIn(`F.${name}("ip")`, all).map((used) => used.split(" ")[0])).toEqual(topics);
});

test("a file of networks outdates the paragraphs that may use it and those that need them, and no others", () => {
  const expected = {
    'const logs = spark.read.accessLog("a.log");': undefined,
    'z.show(logs.select(F.ip_country("ip_address")));': undefined,
    'const named = logs.withColumn("org", F.ip_org("ip_address"));': "lookups",
    "z.show(named);": "needs",
    'if (spark.conf.get("spark.blimp.lookup.networks") === "true") z.show(logs);': "lookups",
    "z.show(logs.findings());": "lookups",
    "%sql SELECT IP_ASN('8.8.8.8')": "lookups",
    "%md About ip_asn": undefined,
  };
  const notebook = newNotebook({ paragraphs: Object.keys(expected).map((text) => newParagraph({ text })) });
  const [before, after] = [basesOf(notebook, []), basesOf(notebook, [], all.slice(0, 1))];
  expect([...after].map(([id, basis]) => staleReason(before.get(id), basis))).toEqual(Object.values(expected));
});
