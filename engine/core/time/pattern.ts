// Spark's datetime patterns, such as `dd/MMM/yyyy:HH:mm:ss Z`.
export { finestUnit, timestampFormatter, timestampNtzFormatter } from "./pattern-format";
export { timestampNtzParser, timestampParser } from "./pattern-parse";
