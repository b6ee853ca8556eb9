import { BlimpError } from "../../../core/plan/errors";
import type { DataType } from "../../../core/plan/types";
import type { MapValue, Value } from "../../../core/plan/values";
import { isOrderable, type Key, keyer } from "../../../core/values/compare";
import { displayText } from "../../../core/values/text";
import type { Call, TypedCall } from "../entry";
import { typeMismatch } from "../errors";
import type { Items } from "./shapes";

const DEDUP_POLICY = "spark.sql.mapKeyDedupPolicy";

export function keyType(type: DataType, { span }: Call): DataType {
  if (isOrderable(type) || type.kind === "calendarInterval") return type;
  throw typeMismatch("INVALID_MAP_KEY_TYPE", "A map's key cannot be, or hold, a map.", span);
}

/** Makes maps of the call's type, refusing null keys and, unless a setting allows them, repeated ones. */
export function mapBuilder({ type, settings, span }: TypedCall): (keys: Items, values: Items) => MapValue {
  const key = type.kind === "map" ? type.key : type;
  const keyOf = keyer(key);
  const lastWins = settings[DEDUP_POLICY]?.toUpperCase() === "LAST_WIN";
  return (keys, values) => {
    const indexes = new Map<Key, number>();
    const map = { keys: [] as Value[], values: [] as Value[] };
    keys.forEach((item, i) => {
      if (item === null) throw new BlimpError({ code: "NULL_MAP_KEY", message: "A map's key cannot be null.", span });
      const identity = keyOf(item);
      const earlier = indexes.get(identity);
      if (earlier !== undefined && !lastWins) {
        const message = `The key ${displayText(key, "UTC")(item)} occurs twice in one map.`;
        const hint = `To keep the last value, run SET ${DEDUP_POLICY} = LAST_WIN.`;
        throw new BlimpError({ code: "DUPLICATED_MAP_KEY", message, hint, span });
      }
      const index = earlier ?? map.keys.push(item) - 1;
      indexes.set(identity, index);
      map.values[index] = values[i];
    });
    return map;
  };
}
