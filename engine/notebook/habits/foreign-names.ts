import { BETWEEN_SLASHES } from "./foreign-syntax";

const READY = "spark and sc are ready to use; change a setting with spark.conf.set(key, value).";
const TYPES_AS_TEXT = 'Write types as SQL text: "int", or for a schema "ip string, size bigint".';

/** What to write for names that come along with code from Python, Scala and older tutorials. */
const FOREIGN_NAMES: readonly (readonly [RegExp, string])[] = [
  [/^(SparkConf|SparkContext|JavaSparkContext|SparkSession|SQLContext|HiveContext)$/, READY],
  [/^(sqlc|hiveContext|sqlCtx)$/, "Write spark."],
  [/^logs$/, 'Add a log to the notebook, or read one above this: const logs = spark.read.accessLog("access.log").'],
  [/^sql$/, "Write spark.sql(...)."],
  [
    /^(Struct(Type|Field)|(String|Integer|Long|Double|Float|Boolean|Date|Timestamp|Array|Map|Decimal)Type)$/,
    TYPES_AS_TEXT,
  ],
  [/^StorageLevel$/, "There is one storage level: write cache()."],
  [/^(Seconds|Minutes|Duration|Durations)$/, "A duration is a number of seconds."],
  [/^(True|False)$/, "Write true and false in lower case."],
  [/^require$/, "Under blimp run, write import. A notebook has no modules."],
  [/^None$/, "Write null."],
  [/^(print|println)$/, "Write console.log(...)."],
  [/^display$/, "Write z.show(...)."],
  [/^len$/, "Write x.length."],
  [/^Tuple2$/, "A pair is an array: [key, value]."],
  [/^(Seq|List)$/, "A list is written [a, b]."],
  [/^(int|float)$/, "Write Number(x)."],
  [/^str$/, "Write String(x)."],
  [/^(re|Pattern)$/, `${BETWEEN_SLASHES} Use it as in line.match(pattern).`],
  [/^_$/, "Name the parameters: (a, b) => a + b for _ + _, and (pair) => pair[1] for _._2."],
];

export const foreignNameHint = (name: string): string | undefined =>
  FOREIGN_NAMES.find(([pattern]) => pattern.test(name))?.[1];

/**
 * Scala indexes with round brackets. The runtime's message names what was called: a variable, or a call's result.
 * Firefox writes a call that had no arguments as `f()`, and others as `f(...)`.
 */
export const calledValueHint = (message: string): string | undefined =>
  /^([\w$]+|.*\((\.\.\.)?\)) is not a function$/.test(message)
    ? 'If it is an array, write list[0]. If it is a DataFrame, write df.col("name").'
    : undefined;
