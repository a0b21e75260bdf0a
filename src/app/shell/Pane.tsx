import { Component, Suspense, type ReactNode } from 'react';
import { messageOf } from '../message-of';

interface Props {
  /** Completes "... could not be shown". */
  name: string;
  /** Stands in while the pane loads, and if it fails. */
  fallback?: ReactNode;
  children: ReactNode;
}

/** Holds a part that loads lazily, and keeps its failure from taking the page, and the user's text, with it. */
export class Pane extends Component<Props, { failure?: string }> {
  override state: { failure?: string } = {};

  static getDerivedStateFromError(error: unknown): { failure: string } {
    return { failure: messageOf(error) };
  }

  override render(): ReactNode {
    const { name, fallback, children } = this.props;
    if (this.state.failure === undefined) return <Suspense fallback={fallback}>{children}</Suspense>;
    return (
      <>
        <p className="empty" role="alert">
          {name} could not be shown ({this.state.failure}). Reload the page to try again.
        </p>
        {fallback}
      </>
    );
  }
}
