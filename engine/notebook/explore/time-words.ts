import { MONTH_NAMES } from "../../core/time/calendar";
import { isRepeated, offsetName, offsetSuffixes, wallClock } from "../../core/time/wall-clock";
import { DAY } from "../display/time-grid";

// Times in a chip's few words. Each is in milliseconds, and is told by the clocks of the notebook's zone.

function dayWords(wall: number, withYear: boolean): string {
  const date = new Date(wall);
  const words = `${date.getUTCDate()} ${MONTH_NAMES[date.getUTCMonth()].slice(0, 3)}`;
  return withYear ? `${words} ${date.getUTCFullYear()}` : words;
}

/** The clock's text is as long as the most precise of `walls` needs. */
function clockWords(wall: number, walls: readonly number[]): string {
  const length = walls.some((each) => each % 1000) ? 12 : walls.some((each) => each % 60_000) ? 8 : 5;
  return new Date(wall).toISOString().split("T")[1].slice(0, length);
}

/** `29 Jan, 12:00`, or just `29 Jan` for a midnight. */
export function instantWords(time: number, zone: string): string {
  const wall = wallClock(time, zone);
  const day = dayWords(wall, false);
  if (isRepeated(time, zone)) return `${day}, ${clockWords(wall, [wall])} ${offsetName(time, zone)}`;
  return wall % DAY === 0 ? day : `${day}, ${clockWords(wall, [wall])}`;
}

/** `29 Jan, 12:00 to 13:00`. `to` is left out of the range, so whole days end with the day before it. */
export function rangeWords(from: number, to: number, zone: string): string {
  const walls = [from, to].map((time) => wallClock(time, zone));
  const [start, end] = walls;
  const withYear = new Date(start).getUTCFullYear() !== new Date(end - 1).getUTCFullYear();
  const [firstDay, lastDay] = [start, end - 1].map((wall) => dayWords(wall, withYear));
  if (start % DAY === 0 && end % DAY === 0) return firstDay === lastDay ? firstDay : `${firstDay} to ${lastDay}`;
  const offsets = offsetSuffixes(from, to, zone);
  const [startClock, endClock] = walls.map((wall, i) => clockWords(wall, walls) + offsets[i]);
  if (firstDay !== lastDay) return `${firstDay}, ${startClock} to ${dayWords(end, withYear)}, ${endClock}`;
  return `${firstDay}, ${startClock} to ${end % DAY === 0 ? endClock.replace("00", "24") : endClock}`;
}
