import { parse, stringify } from "devalue";
import * as v from "valibot";
import type { ErrorData } from "../core/plan/errors";
import type { ClusterReply, ClusterRequest } from "./cluster";
import type { Message, Relation } from "./protocol/messages";

// What a browser and the server's relay say to each other. A call names no address: the server has only one.

export const RELAY_PATH = "/api/spark";

/** A session that the relay has not heard of for a few of these is released. */
export const KEEP_MILLISECONDS = 30_000;

/** `session` is the page's own name for one, not Spark's. */
export type RelayCall = Readonly<{ session: string; request: ClusterRequest | { kind: "keep" } | { kind: "close" } }>;

/** The answer is a line for each. One that lacks its `end` or its `error` was cut off. */
export type RelayLine = ClusterReply | Readonly<{ kind: "end" } | { kind: "error"; error: ErrorData }>;

/** Encoding checks the rest, and leaves out whatever Blimp's definition of the protocol does not have. */
const message = <T>() => v.custom<T>((value) => typeof value === "object" && value !== null);

const relation = message<Relation>();
const needs = v.object({
  settings: v.record(v.string(), v.string()),
  namespace: v.optional(v.string()),
  views: v.array(v.object({ name: v.string(), version: v.number(), relation })),
  caches: v.array(v.object({ key: v.string(), relation })),
});

const CallSchema: v.GenericSchema<unknown, RelayCall> = v.object({
  session: v.pipe(v.string(), v.regex(/^[\w-]{8,64}$/)),
  request: v.variant("kind", [
    v.object({ kind: v.literal("schema"), needs, relation }),
    v.object({ kind: v.literal("explain"), needs, relation, extended: v.boolean() }),
    v.object({ kind: v.literal("execute"), needs, plan: message<Message<"Plan">>() }),
    v.object({ kind: v.literal("release"), key: v.string() }),
    v.object({ kind: v.literal("version") }),
    v.object({ kind: v.literal("keep") }),
    v.object({ kind: v.literal("close") }),
  ]),
});

/** Unlike JSON, it keeps big integers, bytes, NaN and the sign of zero. */
export const encode = (value: RelayCall | RelayLine): string => stringify(value);

export const decodeLine = (text: string): RelayLine => parse(text);

export function decodeCall(text: string): RelayCall | undefined {
  try {
    return v.parse(CallSchema, parse(text));
  } catch {
    return undefined;
  }
}
