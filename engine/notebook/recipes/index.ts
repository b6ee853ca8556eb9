import { HEALTH } from "./health";
import { TECHNIQUES } from "./techniques";
import { TRAFFIC } from "./traffic";
import { VISITORS } from "./visitors";

export const RECIPE_GROUPS = [
  { title: "Traffic", recipes: TRAFFIC },
  { title: "Errors and speed", recipes: HEALTH },
  { title: "Visitors", recipes: VISITORS },
  { title: "Techniques", recipes: TECHNIQUES },
];
