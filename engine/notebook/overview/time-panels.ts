// The overview's panels of time. Each works out its buckets, and whether it has anything to show, when it runs.

export const TIMELINE = {
  title: "Timeline",
  text: `z.show(
  logs
    .withColumn("status_class", F.status_class("response_code"))
    .withColumn("client_error_percent", F.expr("100 * int(response_code BETWEEN 400 AND 499)"))
    .withColumn("server_error_percent", F.expr("100 * int(response_code >= 500)")),
  {
    chart: "bar",
    keys: "ts",
    bucket: "auto",
    groups: "status_class",
    values: { aggregate: "count", label: "requests" },
    below: [
      { column: "client_error_percent", aggregate: "avg", label: "4xx error rate" },
      { column: "server_error_percent", aggregate: "avg", label: "5xx error rate" },
      { column: "response_time", aggregate: "p50", label: "p50 response time" },
      { column: "response_time", aggregate: "p95", label: "p95 response time" },
    ],
  },
);`,
} as const;

export const PER_DAY = {
  title: "Requests per day",
  text: `z.show(logs, {
  chart: "bar",
  keys: "ts",
  bucket: "day",
  minSpan: "2 days",
  values: { aggregate: "count", label: "requests" },
});`,
} as const;

export const WEEK = {
  title: "Requests by hour and weekday",
  text: `z.show(logs, {
  chart: "heatmap",
  keys: "ts",
  bucket: "hour of week",
  minSpan: "1 day",
  values: { aggregate: "count", label: "requests" },
});`,
} as const;
