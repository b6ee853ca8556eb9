import { openAsBlob, readdirSync } from "node:fs";
import { join } from "node:path";
import { BlobReader, TextWriter, ZipReader } from "@zip.js/zip.js";
import protobuf from "protobufjs";
import { expect, test } from "vitest";
import { sparkHome } from "../../testing/spark-server";
import { ENUMS, MESSAGES, METHODS, PACKAGE, SERVICE } from "./definition";

async function definitionsInJar() {
  const jars = join(sparkHome(), "jars");
  const jar = readdirSync(jars).find((name) => /^spark-connect_.*\.jar$/.test(name));
  const root = new protobuf.Root();
  for (const entry of await new ZipReader(new BlobReader(await openAsBlob(join(jars, jar)))).getEntries()) {
    if (/^spark\/connect\/\w+\.proto$/.test(entry.filename))
      protobuf.parse(await entry.getData(new TextWriter()), root);
  }
  return root;
}

const spark = await definitionsInJar();

function describeField(message, name) {
  const field = message.fields[name];
  if (!field) return undefined;
  const type = message.lookup(field.type, [protobuf.Type, protobuf.Enum])?.fullName.replace(`.${PACKAGE}.`, "");
  const shape = field.map ? [field.keyType === "string" && "map"] : field.repeated ? ["list"] : [];
  return [field.id, type ?? field.type, ...shape];
}

test.each(Object.entries(MESSAGES))("the fields of %s", (name, fields) => {
  const message = spark.lookupType(`.${PACKAGE}.${name}`);
  expect(Object.fromEntries(Object.keys(fields).map((field) => [field, describeField(message, field)]))).toEqual(
    fields,
  );
});

test.each(Object.entries(ENUMS))("the values of %s", (name, values) => {
  const theirs = spark.lookupEnum(`.${PACKAGE}.${name}`).valuesById;
  for (const [value, number] of Object.entries(values)) expect(theirs[number]).toMatch(new RegExp(`_${value}$`));
});

test.each(Object.entries(METHODS))("the method %s", (name, answer) => {
  const method = spark.lookupService(`.${PACKAGE}.${SERVICE}`).methods[name];
  expect([method.requestType, method.responseType, method.responseStream ? "stream" : "unary"]).toEqual([
    `${name}Request`,
    ...answer,
  ]);
});
