import { timeZoneOf } from "../../../core/plan/settings";
import { constant } from "../../../core/plan/typed";
import { DATE, type DataType, INT, STRING, TIMESTAMP } from "../../../core/plan/types";
import { zoneOf, zoneOfType } from "../../../core/time/zone";
import type { Call, Param } from "../entry";

export const dateParam = (name = "date"): Param => ({ name, type: DATE });
export const timestampParam = (name = "timestamp"): Param => ({ name, type: TIMESTAMP });
/** Keeps a TIMESTAMP_NTZ, where `timestampParam` puts one in the session's zone. */
export const ANY_TIMESTAMP: Param = { name: "timestamp", type: "anyTimestamp" };
export const textParam = (name: string): Param => ({ name, type: STRING, literal: true });
export const intParams = (...names: string[]): Param[] => names.map((name) => ({ name, type: INT }));

export const FORMAT_WITH_DEFAULT: Param = { ...textParam("format"), default: constant("yyyy-MM-dd HH:mm:ss", STRING) };

export const sessionZone = ({ settings }: Call) => zoneOf(timeZoneOf(settings));

/** The zone in which a call reads or makes values of a type. */
export const zoneFor = (type: DataType, { settings }: Call) => zoneOfType(type, timeZoneOf(settings));
