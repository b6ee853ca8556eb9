import type { Functions } from "./api/functions";
import type { RowConstructor } from "./api/row";
import type { SparkSession } from "./api/spark";
import type { Window } from "./api/window";
import type { ParagraphConsole } from "./console";
import type { SparkContext } from "./rdd/context";
import type { StreamingContextConstructor } from "./streaming/context";
import type { KafkaUtils } from "./streaming/kafka-utils";
import type { ZeppelinContext } from "./z";

export type { Column } from "./api/column";
export type { DataFrame } from "./api/dataframe";
export type { Row } from "./api/row";
export type { RDD } from "./rdd/rdd";
export type { StreamingContext } from "./streaming/context";
export type { DStream } from "./streaming/dstream";

/** The names that every paragraph has. The editor's declarations are made from this. */
export interface Globals {
  /** Reads files and runs SQL: `spark.read.accessLog("access.log")`. */
  spark: SparkSession;
  /** Makes RDDs: `sc.textFile("access.log")`. */
  sc: SparkContext;
  /** Functions of columns: `F.count("*")`, `F.col("response_code").geq(500)`. */
  F: Functions;
  /** Starts a window: `F.rank().over(Window.partitionBy("day").orderBy(F.desc("count")))`. */
  Window: typeof Window;
  /** Makes a row: `Row({ ip, size })`. */
  Row: RowConstructor;
  /** Tables, charts and forms: `z.show(df, { chart: "bar" })`. */
  z: ZeppelinContext;
  /** Runs code on live data, a batch at a time: `new StreamingContext(sc, 1).tailStream("access.log")`. */
  StreamingContext: StreamingContextConstructor;
  /** Reads from Kafka: `KafkaUtils.createStream(ssc, "localhost:9092", "group", ["topic"])`. */
  KafkaUtils: typeof KafkaUtils;
  console: ParagraphConsole;
  /** What follows the script's name after `blimp run`. In a notebook it is empty. */
  args: string[];
  /** The older name of `spark`. */
  sqlContext: SparkSession;
}
