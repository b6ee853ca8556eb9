import { BlimpError } from "../../core/plan/errors";
import { needText, wrongArgument } from "./arguments";
import { explainMembers } from "./guard";
import type { Session } from "./session/session";
import { listedSettings, resetSetting, setSetting, settingOf } from "./session/settings";

/** `spark.conf`. Blimp acts on `spark.sql.session.timeZone` and `spark.sql.ansi.enabled`, and keeps any other key. */
export class RuntimeConfig {
  readonly #session: Session;

  /** @internal */
  constructor(session: Session) {
    this.#session = session;
  }

  /** Applies to the actions that are called from here on. */
  set(key: string, value: string | number | boolean): Promise<void> {
    if (!["string", "number", "boolean"].includes(typeof value)) {
      throw wrongArgument("conf.set()", "text, a number or a boolean as the value", value);
    }
    return setSetting(this.#session, needText("conf.set()", key), String(value));
  }

  /** A setting's value. Without a `fallback`, one that is not set is an error. */
  get(key: string): string;
  get<T>(key: string, fallback: T): string | T;
  get(key: string, ...fallback: unknown[]): unknown {
    const value = settingOf(this.#session, needText("conf.get()", key));
    if (value !== undefined || fallback.length > 0) return value ?? fallback[0];
    throw new BlimpError({
      code: "SQL_CONF_NOT_FOUND",
      message: `The setting "${key}" has no value.`,
      hint: "Set it first, or give conf.get a second argument to fall back on.",
    });
  }

  unset(key: string): Promise<void> {
    return resetSetting(this.#session, needText("conf.unset()", key));
  }

  get getAll(): Record<string, string> {
    return { ...listedSettings(this.#session) };
  }
}

explainMembers(RuntimeConfig.prototype, "spark.conf");
