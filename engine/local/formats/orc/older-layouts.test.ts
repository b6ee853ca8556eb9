import { expect, test } from "vitest";
import { folderWith } from "../../../testing/folder";
import { testSession } from "../../../testing/session";
import { bytesOf } from "../bytes/output";
import { concat } from "../files/bytes";
import { IntegerWriter } from "./integer-writer";
import { MessageBuilder } from "./protobuf";
import * as orc from "./spec";

// No writer at hand makes these files, so they are put together here.

const message = () => new MessageBuilder();
const typeOf = (kind: orc.Kind) => message().count(orc.Type.kind, orc.KINDS.indexOf(kind));
const attribute = (key: string, value: string) => [
  message().text(orc.StringPair.key, key).text(orc.StringPair.value, value),
];

/** One column of two integers, with the barest tail: no magic word, no block size and no count of rows. */
function read(type: MessageBuilder, version: readonly number[] = []) {
  const integers = new IntegerWriter(true);
  for (const value of [1250, 7]) integers.add(value);
  const data = integers.finish();
  const stream = message().count(orc.Stream.kind, orc.StreamKind.DATA).count(orc.Stream.length, data.length);
  const encoding = message().count(orc.ColumnEncoding.kind, orc.ENCODINGS.indexOf("DIRECT_V2"));
  const stripeFooter = message()
    .messages(orc.StripeFooter.streams, [stream])
    .messages(orc.StripeFooter.columns, [encoding]).bytes;
  const stripe = message()
    .count(orc.StripeInformation.offset, orc.MAGIC.length)
    .count(orc.StripeInformation.dataLength, data.length)
    .count(orc.StripeInformation.footerLength, stripeFooter.length)
    .count(orc.StripeInformation.numberOfRows, 2);
  const footer = message().messages(orc.Footer.stripes, [stripe]).messages(orc.Footer.types, [type]).bytes;
  const postScript = message()
    .count(orc.PostScript.footerLength, footer.length)
    .count(orc.PostScript.compression, 0)
    .counts(orc.PostScript.version, version).bytes;
  const file = concat([bytesOf(orc.MAGIC), data, stripeFooter, footer, postScript, Uint8Array.of(postScript.length)]);
  const { spark } = testSession({ cwd: folderWith({ "old.orc": file }) });
  return spark.read.orc("old.orc").selectExpr("string(value) AS value").collect();
}

test.each([
  ["a tail with no version", typeOf("LONG"), [], ["1250", "7"]],
  [
    "ORC 2's short decimals",
    typeOf("DECIMAL").count(orc.Type.precision, 18).count(orc.Type.scale, 2),
    [1, 9999],
    ["12.50", "0.07"],
  ],
  [
    "Iceberg's times",
    typeOf("LONG").messages(orc.Type.attributes, attribute("iceberg.long-type", "TIME")),
    [0, 12],
    ["00:00:00.00125", "00:00:00.000007"],
  ],
])("reads %s", async (_name, type, version, texts) => {
  expect((await read(type, version)).map(({ value }) => value)).toEqual(texts);
});

test.each([
  ["a later version", typeOf("LONG"), [2, 0], "version 2.0 of ORC"],
  ["a later type", message().count(orc.Type.kind, 99), [0, 12], `"value" holds ORC's type number 99`],
])("refuses %s by name", async (_name, type, version, cause) => {
  await expect(read(type, version)).rejects.toThrow(cause);
});
