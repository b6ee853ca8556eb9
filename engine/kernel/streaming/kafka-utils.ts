import * as v from "valibot";
import { BlimpError } from "../../core/plan/errors";
import { isPlainObject, needOptions, wrongArgument } from "../api/arguments";
import { explainMembers } from "../api/guard";
import type { Pair } from "../rdd/actions";
import { needName, receiverStream, StreamingContext } from "./context";
import type { DStream } from "./dstream";
import { KafkaOptionsSchema } from "./source";

type Names = string | readonly string[];

export type KafkaOptions = {
  /** Where a group with no offsets starts: at the oldest message, unless this is false. */
  fromBeginning?: boolean;
  /** True, or Node's TLS settings, with certificates and keys as PEM text. */
  ssl?:
    | boolean
    | { ca?: Names; cert?: Names; key?: Names; passphrase?: string; servername?: string; rejectUnauthorized?: boolean };
  sasl?: { mechanism: "plain" | "scram-sha-256" | "scram-sha-512"; username: string; password: string };
};

export const KafkaUtils = {
  /** `[key, value]` for each message, as text. A missing key is null. In a notebook it needs `blimp --kafka BROKERS`. */
  createStream(
    ssc: StreamingContext,
    brokers: Names,
    group: string,
    topics: Names | Readonly<Record<string, number>>,
    options?: KafkaOptions,
  ): DStream<Pair<string | null, string>> {
    if (!(ssc instanceof StreamingContext)) throw wrongArgument("createStream()", "a StreamingContext first", ssc);
    const addresses = namesOf("A broker", brokers);
    const wrong = addresses.find((address) => !/^[^:\s]+:\d+$/.test(address));
    if (wrong) throw wrongArgument("createStream()", "brokers as HOST:PORT", wrong);
    return receiverStream(ssc, "createStream()", {
      kind: "kafka",
      brokers: addresses,
      group: needName("A consumer group", group),
      topics: namesOf("A topic", isPlainObject(topics) ? Object.keys(topics) : topics).sort(),
      options: checked(options),
    });
  },
};

explainMembers(KafkaUtils, "KafkaUtils", { createDirectStream: "Write createStream(ssc, brokers, group, topics)." });

function namesOf(what: string, given: unknown): string[] {
  const list = typeof given === "string" ? given.split(",") : given;
  if (!Array.isArray(list) || list.length === 0) throw wrongArgument(what, "a name, or a list of names", given);
  return [...new Set(list.map((name) => needName(what, name).trim()))];
}

function checked(options: KafkaOptions | undefined) {
  const given = needOptions("createStream()", options, ["fromBeginning", "ssl", "sasl"]);
  const parsed = v.safeParse(KafkaOptionsSchema, given);
  if (parsed.success) return parsed.output;
  // The value is not quoted, since it may be a secret.
  throw new BlimpError({
    code: "INVALID_ARGUMENT",
    message: `createStream() cannot use the option ${v.getDotPath(parsed.issues[0])} as it was given.`,
    hint:
      "ssl is true, or has ca, cert, key, passphrase, servername and rejectUnauthorized, with PEM as text. " +
      'sasl has username, password and the mechanism "plain", "scram-sha-256" or "scram-sha-512".',
  });
}
