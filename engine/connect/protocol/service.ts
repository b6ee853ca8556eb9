import { create, createFileRegistry, type DescService } from "@bufbuild/protobuf";
import {
  FileDescriptorProtoSchema,
  FieldDescriptorProto_Label as Label,
  FieldDescriptorProto_Type as Type,
} from "@bufbuild/protobuf/wkt";
import { MESSAGES, METHODS, PACKAGE, SERVICE } from "./definition";
import type { FieldDefinition, Scalars } from "./messages";

type Fields = Readonly<Record<string, FieldDefinition>>;

const SCALARS: Readonly<Record<string, Type | undefined>> = {
  string: Type.STRING,
  bytes: Type.BYTES,
  bool: Type.BOOL,
  int32: Type.INT32,
  int64: Type.INT64,
  float: Type.FLOAT,
  double: Type.DOUBLE,
} satisfies Record<keyof Scalars, Type>;

/** A message's name never reaches the wire, so nested ones are declared side by side. */
const flat = (name: string) => name.replaceAll(".", "_");
const typeNameOf = (name: string) => `.${PACKAGE}.${flat(name)}`;

function fieldOf([name, [number, type, shape]]: [string, FieldDefinition]) {
  const field = { name, number, label: shape ? Label.REPEATED : Label.OPTIONAL };
  if (shape === "map") return { ...field, type: Type.MESSAGE, typeName: typeNameOf(`Entry.${type}`) };
  if (type in MESSAGES) return { ...field, type: Type.MESSAGE, typeName: typeNameOf(type) };
  return { ...field, type: SCALARS[type] ?? Type.INT32 };
}

function withEntries(messages: Readonly<Record<string, Fields>>): [string, Fields][] {
  const all = new Map(Object.entries(messages));
  for (const [, type, shape] of Object.values(messages).flatMap((fields) => Object.values(fields))) {
    if (shape === "map") all.set(`Entry.${type}`, { key: [1, "string"], value: [2, type] });
  }
  return [...all];
}

/** The definition as the protobuf library wants it. In proto2 a zero that was set is sent, as a oneof needs. */
export function sparkService(): DescService {
  const file = create(FileDescriptorProtoSchema, {
    name: "blimp.proto",
    package: PACKAGE,
    syntax: "proto2",
    messageType: withEntries(MESSAGES).map(([name, fields]) => ({
      name: flat(name),
      field: Object.entries(fields).map(fieldOf),
    })),
    service: [
      {
        name: SERVICE,
        method: Object.entries(METHODS).map(([name, [response, answer]]) => ({
          name,
          inputType: typeNameOf(`${name}Request`),
          outputType: typeNameOf(response),
          serverStreaming: answer === "stream",
        })),
      },
    ],
  });
  return createFileRegistry(file, () => undefined).getService(`${PACKAGE}.${SERVICE}`) as DescService;
}
