// Spark's datetime patterns, such as `dd/MMM/yyyy:HH:mm:ss Z`.
export { finestUnit, timestampFormatter } from "./pattern-format";
export { timestampParser } from "./pattern-parse";
