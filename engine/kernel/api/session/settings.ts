import { BlimpError } from "../../../core/plan/errors";
import { ANSI, BACKEND, DEFAULT_SETTINGS, type Settings, TIME_ZONE, timeZoneOf } from "../../../core/plan/settings";
import { zoneOf } from "../../../core/time/zone";
import type { Session } from "./session";

export const settingOf = ({ settings }: Session, key: string): string | undefined =>
  Object.hasOwn(settings, key) ? settings[key] : undefined;

export function setSetting(session: Session, key: string, value: string): Promise<void> {
  if (key === TIME_ZONE) zoneOf(value);
  if (key === BACKEND) {
    const hint = "Choose in the notebook's toolbar, or give blimp run the option --spark.";
    throw new BlimpError({ code: "CANNOT_MODIFY_CONFIG", message: "Code cannot choose where it runs.", hint });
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
  const stays = (name: string) => name === BACKEND || (key !== undefined && name !== key);
  const kept = Object.entries(session.settings).filter(([name]) => stays(name));
  return change(session, { ...DEFAULT_SETTINGS, ...Object.fromEntries(kept) });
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
