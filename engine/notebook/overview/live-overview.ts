// The notebook that `blimp --follow` opens. It keeps a count for each key, and no lines.
import { GRID_COLUMNS, type Notebook, newNotebook, newParagraph } from "../document/document";

const follow = (paths: readonly string[]) => `const ssc = new StreamingContext(sc, 2);
const lines = ${paths.map((path) => `ssc.tailStream(${JSON.stringify(path)})`).reduce((all, next) => `${all}.union(${next})`)};

// Each batch is parsed once, for all the panels.
const batches = lines.transform((rdd) => sc.parallelize([spark.read.accessLog(rdd).cache()]));

// Running totals of the rows that a query gives for each batch: its last column is added up, by the others.
function totalsOf(query: (logs: DataFrame) => DataFrame) {
  return batches
    .transform(async (batch) => query(await batch.first()).rdd)
    .map((row) => Object.values(row))
    .mapToPair((values) => [values.slice(0, -1), Number(values.at(-1))])
    .updateStateByKey((values, total = 0) => values.reduce((sum, value) => sum + value, total));
}

function showTop(column: string) {
  totalsOf((logs) => logs.groupBy(column).count()).foreachRDD(async (totals) => {
    const top = await totals.takeOrdered(10, ([, requests]) => -requests);
    if (top.every(([[key]]) => key === null)) return z.md(\`No request so far has a value for \${column}.\`);
    z.show(top.map(([[key], requests]) => ({ [column]: key ?? "-", requests })), { chart: "bar" });
  });
}

z.md("These panels count every line from the first on, and change every two seconds.");`;

const TOTALS = `totalsOf((logs) =>
  logs
    .selectExpr(\`map(
      'requests', count(*),
      'bytes_sent', nvl(sum(content_size), 0),
      'client_errors', count_if(response_code BETWEEN 400 AND 499),
      'server_errors', count_if(response_code >= 500)) AS totals\`)
    .selectExpr("explode(totals)")
    .union(logs.rejected().selectExpr("'rejected_lines'", "count(*)")),
).foreachRDD(async (totals) => {
  const sums = Object.fromEntries(await totals.collect());
  // Some logs record no sizes.
  if (sums.requests > 0 && sums.bytes_sent === 0) delete sums.bytes_sent;
  z.show(sums, { chart: "stats" });
});`;

const PER_MINUTE = `totalsOf((logs) =>
  logs.filter("ts IS NOT NULL").groupBy(F.date_trunc("minute", "ts"), F.status_class("response_code")).count(),
).foreachRDD(async (totals) => {
  const rows = totals.map(([[minute, status_class], requests]) => ({ minute: minute as Date, status_class, requests }));
  const [latest] = await rows.top(1, (row) => row.minute.getTime());
  if (!latest) return z.md("Waiting for the first request with a time.");
  // The log's last hour.
  const recent = rows.filter((row) => latest.minute.getTime() - row.minute.getTime() < 3_600_000);
  z.show(recent, { chart: "bar", stacked: true });
});`;

const CODES = `totalsOf((logs) => logs.groupBy("response_code").count()).foreachRDD(async (totals) => {
  const rows = totals.map(([[code], requests]) => ({ response_code: String(code ?? "-"), requests }));
  if (!(await rows.isEmpty())) z.show(rows.sortBy((row) => row.response_code), { chart: "bar" });
});`;

export function liveOverview(paths: readonly string[]): Notebook {
  const panels: [title: string, text: string, width?: number][] = [
    ["Follow", follow(paths)],
    ["Totals", TOTALS],
    ["Requests per minute", PER_MINUTE],
    ["Top clients", 'showTop("ip_address");', 6],
    ["Top endpoints", 'showTop("endpoint");', 6],
    ["Response codes", CODES, 6],
    ["Methods", 'showTop("method");', 6],
    [
      "Start",
      'ssc.start();\nz.md("After changing a panel, choose **Run all**: the file is read again from its first line.");',
    ],
  ];
  return newNotebook({
    title: `${paths.map((path) => path.split(/[\\/]/).at(-1)).join(", ")}, live`,
    paragraphs: panels.map(([title, text, width = GRID_COLUMNS]) =>
      newParagraph({ title, text, width, hideCode: true }),
    ),
  });
}
