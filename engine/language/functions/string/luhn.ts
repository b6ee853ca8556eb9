import { BOOLEAN } from "../../../core/plan/types";
import { defineScalar } from "../entry";
import { TEXT } from "./params";

const DIGIT = /\p{Nd}/u;

/** Spark takes the digits of any script. Unicode keeps each script's ten together and in order. */
function digitOf(code: number): number {
  let zero = code;
  while (DIGIT.test(String.fromCharCode(zero - 1))) zero--;
  return (code - zero) % 10;
}

function hasCheckDigit(text: string): boolean {
  let sum = 0;
  for (let at = text.length - 1, doubles = false; at >= 0; at--, doubles = !doubles) {
    if (!DIGIT.test(text[at])) return false;
    const value = digitOf(text.charCodeAt(at)) * (doubles ? 2 : 1);
    sum += value > 9 ? value - 9 : value;
  }
  return text !== "" && sum % 10 === 0;
}

export const luhnCheck = defineScalar({
  name: "luhn_check",
  params: [TEXT],
  returns: BOOLEAN,
  nullable: true,
  doc: "Whether text is all digits and ends in the check digit of the Luhn algorithm, as a card's number does.",
  example: { sql: "luhn_check('4111111111111111')", result: "true" },
  row: () => hasCheckDigit,
});
