import { Component, type ReactNode } from "react";
import { Notice } from "@/components/ui";

type Props = { subject?: unknown; message?: string; children: ReactNode };
type State = { subject: unknown; failed: boolean };

/** An output may come from a damaged file, and must not take the notebook down with it. */
export class Boundary extends Component<Props, State> {
  override state: State = { subject: this.props.subject, failed: false };

  static getDerivedStateFromError(): Partial<State> {
    return { failed: true };
  }

  static getDerivedStateFromProps({ subject }: Props, state: State): State | null {
    return subject === state.subject ? null : { subject, failed: false };
  }

  override render() {
    if (!this.state.failed) return this.props.children;
    const { message = "This output could not be drawn. Run the paragraph again." } = this.props;
    return <Notice tone="warning">{message}</Notice>;
  }
}
