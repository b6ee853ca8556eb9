import type { OperatorProfile } from "../../../core/ports/backend";
import type { Session } from "../../../kernel/api/session/session";

const skipsOf = ({ skipped, inputs }: OperatorProfile): string[] => [
  ...(skipped ? [skipped] : []),
  ...inputs.flatMap(skipsOf),
];

/** Collects what each scan of the session says that it skipped. */
export function watchSkips(session: Session): string[] {
  const skips: string[] = [];
  session.context = {
    ...session.context,
    report: (event) => event.kind === "profile" && skips.push(...skipsOf(event.root)),
  };
  return skips;
}
