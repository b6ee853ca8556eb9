import { defineMacro } from "../entry";

const SHIFTS = { "<<": "shiftleft", ">>": "shiftright", ">>>": "shiftrightunsigned" };

/** They differ from the functions only in the name of their column. */
export const shiftOperators = Object.entries(SHIFTS).map(([operator, name]) =>
  defineMacro({
    name: operator,
    internal: true,
    params: [
      { name: "value", type: "any" },
      { name: "bits", type: "any" },
    ],
    doc: `The same as \`${name}\`.`,
    display: ([value, bits]) => `(${value} ${operator} ${bits})`,
    expand: ({ args, apply }) => apply(name, ...args),
  }),
);
