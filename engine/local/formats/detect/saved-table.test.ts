import { describe, expect, test } from "vitest";
import { readAny } from "../testing/read-any";

const CLEAN = `name,zip,joined,amount,visits
Zoë,01234,2024-03-05,1234.5,12000
"Ray, ""B""",90210,2024-11-25,-0.75,7
€ Al,00501,2023-01-02,,1500
`;
const COLUMNS = "name string, zip string, joined date, amount double, visits int";
const ROWS = [
  ["Zoë", "01234", "2024-03-05", "1234.5", "12000"],
  ['Ray, "B"', "90210", "2024-11-25", "-0.75", "7"],
  ["€ Al", "00501", "2023-01-02", null, "1500"],
];

const separated = (separator: string) => CLEAN.replace(/,(?! )/g, separator);
const dated = (pattern: string) => CLEAN.replace(/(\d{4})-(\d\d)-(\d\d)/g, pattern);
const windows1252 = (text: string) => Buffer.from(text.replace("€", "\x80"), "latin1");
const german = separated(";").replace("1234.5", "1.234,5").replace("-0.75", "-0,75").replace("12000", "12.000");

describe("a table reads the same", () => {
  test.each<[string, string | Uint8Array]>([
    ["clean", CLEAN],
    ["with CRLF and a byte-order mark", `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`],
    ["with CR", CLEAN.replaceAll("\n", "\r")],
    ["with semicolons", separated(";")],
    ["with tabs", separated("\t")],
    ["with bars", separated("|")],
    ["with a sep= line", `sep=^\n${separated("^")}`],
    ["with spaces around cells", separated(" , ")],
    ["with decimal commas and thousands points", german],
    ["with thousands spaces", german.replace(/(\d)\.(\d)/g, "$1\u202f$2")],
    ["with thousands commas", CLEAN.replace("1234.5", '"1,234.5"').replace("12000", '"12,000"')],
    ["with currency and brackets", CLEAN.replace("1234.5", "$1234.5").replace("-0.75", "($0.75)")],
    ["with a typeset minus and an exponent", CLEAN.replace("1234.5", "1.2345E+03").replace("-0.75", "−0.75")],
    ["with n/a for a number", CLEAN.replace(",,", ",n/a,")],
    ["in Windows-1252", windows1252(CLEAN)],
    ["in UTF-16", Buffer.from(`\ufeff${separated("\t")}`, "utf16le")],
    ["with decomposed accents", CLEAN.normalize("NFD")],
    ["with a terminal's colours", CLEAN.replace("Zoë", "\x1b[1;32mZoë\x1b[0m")],
    ["under a title", `Sales, by customer\n\n${CLEAN}`],
    ["under a spreadsheet's title", `Sales,,,,\nExported:,2024-12-01,by Kim,,\n,,,,\n${CLEAN}`],
    ["under comments", `# Source: shop, till, web, post\n${CLEAN}`],
    ["in a Markdown fence", `\`\`\`csv\n${CLEAN}\`\`\`\n`],
    ["with empty rows", CLEAN.replaceAll("\n", "\n,,,,\n \n")],
    ["with empty columns around it", CLEAN.replace(/^.+$/gm, ",$&,,")],
    ["with its header repeated", CLEAN.replace("€", `${CLEAN.split("\n")[0]}\n€`)],
    ["with a row of dashes for units", CLEAN.replace("\n", "\n,,,-,-\n")],
    ["with a row of units", CLEAN.replace("\n", "\n,,,EUR,-\n")],
    ["with a total and a note", `${CLEAN}Total,,,1233.75,13507\n,,,,\nSource: the till,,,,\n`],
    ["with zeros kept by a formula", CLEAN.replace("01234", '="01234"')],
    ["with a backslash before quotes", CLEAN.replace('""B""', '\\"B\\"')],
    ["with the day first", dated("$3/$2/$1")],
    ["with the month first", dated("$2/$3/$1")],
    ["with dots in dates", dated("$3.$2.$1")],
    [
      "with months by name",
      CLEAN.replace("2024-03-05", "5 März 2024")
        .replace("2024-11-25", '"Nov 25, 2024"')
        .replace("2023-01-02", "02-Jan-23"),
    ],
  ])("%s", async (_, content) => {
    expect(await readAny({ "t.csv": content })).toMatchObject({ columns: COLUMNS, rows: ROWS });
  });
});

test.each([
  [["1", "2147483648"], "bigint", ["1", "2147483648"]],
  [["1", "12345678901234567890"], "decimal(20,0)", ["1", "12345678901234567890"]],
  [["0.5", "9007199254740993"], "decimal(17,1)", ["0.5", "9007199254740993.0"]],
  [["0.30000000000000004", "inf"], "double", ["0.30000000000000004", "Infinity"]],
  [["1.234", "2.500"], "double", ["1.234", "2.5"]],
  [["TRUE", "false"], "boolean", ["true", "false"]],
  [["2024-03-05", "2024-03-05T10:00:00+02:00"], "timestamp", ["2024-03-05 00:00:00", "2024-03-05 08:00:00"]],
  [["3/25/24 12:05 AM", "3/1/24 1:05:09 pm"], "timestamp", ["2024-03-25 00:05:00", "2024-03-01 13:05:09"]],
  [["17/May/2015:10:05:03 +0100"], "timestamp", ["2015-05-17 09:05:03"]],
  ...[
    ["1", "9".repeat(39)],
    ["+4930123456"],
    ["12e45"],
    ["1.2.10"],
    ["10.0.0.1"],
    ["NA", "DE"],
    ["$5", "€5"],
    ["10:30"],
    ["13/01/2024", "01/13/2024"],
  ].map((values): [string[], string, string[]] => [values, "string", values]),
])("%j is a column of %s", async (values, type, expected) => {
  const { columns, rows } = await readAny({ "t.csv": `k,v\n${values.map((value) => `x,${value}\n`).join("")}` });
  expect([columns, rows.map((row) => row[1])]).toEqual([`k string, v ${type}`, expected]);
});

test("types come from all rows", async () => {
  const { columns, warnings } = await readAny({ "t.csv": windows1252(`a,b\n${"1,2\n".repeat(20_000)}1.5,é\n`) });
  expect(columns).toBe("a double, b string");
  expect(warnings).toEqual([expect.stringContaining("Windows-1252"), expect.stringContaining('"é" on line 20002')]);
});

describe("a value that could be read in two ways", () => {
  test.each([
    [
      "k,v\nx,01/01/2024\ny,01/02/2024\n",
      /Line 3 .*"01\/02\/2024".*"v"/,
      'dateFormat: "M/d/yyyy"',
      { dateFormat: "M/d/yyyy" },
      "2024-01-02",
    ],
    ["k;v\nx;5\ny;1.234\n", /Line 3 .*"1\.234".* 1\.234 or 1234/, 'decimal: ","', { decimal: "," }, "1234"],
    ['k,v\nx,5\ny,"1,234"\n', /Line 3 .*"1,234"/, 'decimal: "."', { decimal: "." }, "1234"],
  ])("is named, with the option that settles it: %j", async (text, message, hint, options, value) => {
    const error = await readAny({ "t.csv": text }).catch((caught) => caught);
    expect(error).toMatchObject({ message: expect.stringMatching(message), hint: expect.stringContaining(hint) });
    expect((await readAny({ "t.csv": text }, options)).rows[1][1]).toBe(value);
  });

  test("is settled by another column", async () => {
    const { rows } = await readAny({ "t.csv": "a;b;c;d\n01/02/2024;25/02/2024;1.234;0,5\n" });
    expect(rows).toEqual([["2024-02-01", "2024-02-25", "1234", "0.5"]]);
  });
});

test.each([
  ["no header", "10.0.0.1,office\n10.0.0.2,lab\n", "_c0 string, _c1 string", 2],
  ["years as names", "country,2023,2024\nNO,1,2\n", "country string, 2023 int, 2024 int", 1],
  ["pandas' index", ",a\n0,x\n1,y\n", "_c0 int, a string", 2],
  ["one column of decimal commas", "price\n1,5\n2,25\n", "price double", 2],
  ["one column with a comma in it", "city\nParis, TX\nOslo\nRome\n", "city string", 3],
  ["a header alone", "a,b\n", "a string, b string", 0],
  ["a nameless column over a full row", "a,b,\nx,y,z\np,q,r\n", "a string, b string, _c2 string", 2],
  ["names that objects have", "__proto__,constructor\n1,2\n", "__proto__ int, constructor int", 1],
])("finds the columns with %s", async (_, text, columns, count) => {
  expect(await readAny({ "t.csv": text })).toMatchObject({ columns, rows: { length: count } });
});

test("says what it left out, and accounts for every line", async () => {
  const text = 'Title\n\na,b\n1,"open\n2,"x"\n3,y,extra\n4,z\nTotal,10\n';
  const { rows, rejected, files, warnings } = await readAny({ "t.csv": text });
  expect(rows).toEqual([
    ["2", "x"],
    ["4", "z"],
  ]);
  expect(rejected.map(({ line, reason }) => [line, reason])).toEqual([
    [4, "A quote is never closed"],
    [6, "Has 3 cells, not 2"],
    [8, "A row of totals"],
  ]);
  expect(files).toMatchObject([{ format: "CSV", rows: 2, rejected: 3, skipped: 3 }]);
  expect(warnings).toEqual([
    expect.stringContaining("header on line 3"),
    expect.stringContaining("3 lines that were left out"),
  ]);
});

test.each([
  ["k,since\nx,45356\n", "1899-12-30"],
  ["k,share\nx,12%\n", "a number with a unit"],
  ["Site,Values\nhost,hits\na,1\nb,2\n", "give skipLines: 1"],
])("warns of a column that is not what it seems: %j", async (text, warning) => {
  expect((await readAny({ "t.csv": text })).warnings).toEqual([expect.stringContaining(warning)]);
});

test("skipLines says where the table begins", async () => {
  const read = await readAny({ "t.csv": "Site,Values\nhost,hits\na,1\n" }, { skipLines: "1" });
  expect(read).toMatchObject({ columns: "host string, hits int", warnings: [] });
});

test("unites files by their columns' names, each in its own dialect", async () => {
  const files = { "a.csv": "id,price\n1,2\n", "b.csv": "Price;note;ID\n2,5;x;2\n", "c.csv": "" };
  expect(await readAny(files)).toMatchObject({
    columns: "id int, price double, note string",
    rows: [
      ["1", "2.0", null],
      ["2", "2.5", "x"],
    ],
  });
});
