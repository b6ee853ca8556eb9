import { BlimpError } from "../../../core/plan/errors";
import { LOOKUP_FILES, LOOKUP_PREFIX, lookupSetting } from "../../../core/plan/lookups";
import { ANSI, BACKEND, DEFAULT_SETTINGS, type Settings, TIME_ZONE, timeZoneOf } from "../../../core/plan/settings";
import { zoneOf } from "../../../core/time/zone";
import type { Session } from "./session";

export const settingOf = ({ settings }: Session, key: string): string | undefined =>
  Object.hasOwn(settings, key) ? settings[key] : lookupSetting(settings, key);

const isSetByHost = (key: string) => key === BACKEND || key === LOOKUP_FILES;

const without = (settings: Settings, isLeftOut: (key: string) => boolean): Settings =>
  Object.fromEntries(Object.entries(settings).filter(([key]) => !isLeftOut(key)));

export const withoutHostSettings = (settings: Settings) => without(settings, isSetByHost);

/** The list of added files is long, and is Blimp's own affair. */
export const listedSettings = ({ settings }: Session) => without(settings, (key) => key === LOOKUP_FILES);

export function setSetting(session: Session, key: string, value: string): Promise<void> {
  if (key === TIME_ZONE) zoneOf(value);
  if (key === BACKEND) {
    const hint = "Choose in the notebook's toolbar, or give blimp run the option --spark.";
    throw new BlimpError({ code: "CANNOT_MODIFY_CONFIG", message: "Code cannot choose where it runs.", hint });
  }
  if (key.startsWith(LOOKUP_PREFIX)) {
    const hint = "Drop a MaxMind-format file on any Blimp page, or name it with --geoip FILE.";
    throw new BlimpError({ code: "CANNOT_MODIFY_CONFIG", message: `${key} can only be read.`, hint });
  }
  if (key === ANSI && !/^(true|false)$/i.test(value)) {
    throw new BlimpError({
      code: "INVALID_CONF_VALUE.TYPE_MISMATCH",
      message: `${key} is true or false, not "${value}".`,
    });
  }
  return change(session, { ...session.settings, [key]: value });
}

/** Returns one setting, or all, to the default. */
export function resetSetting(session: Session, key?: string): Promise<void> {
  const kept = without(session.settings, (name) => !isSetByHost(name) && (key === undefined || name === key));
  return change(session, { ...DEFAULT_SETTINGS, ...kept });
}

/** Later actions have the new settings at once. The notebook hears of a new zone when the call's turn comes. */
function change(session: Session, settings: Settings): Promise<void> {
  const { settings: before, context } = session;
  session.settings = settings;
  return session.enqueue(
    "conf.set",
    () => {
      if (timeZoneOf(settings) !== timeZoneOf(before)) context.timeZoneSet(timeZoneOf(settings));
    },
    () => {
      session.settings = before;
    },
  );
}
