import { EuiPanel } from '@elastic/eui';
import React, { useEffect, type ReactElement, type ReactNode } from 'react';
import { PATHS } from '../app/paths';
import { useServices } from '../app/services';
import { useLink } from './link';

interface PageProps {
  title: string;
  /** Shown in place of the title, which stays in the breadcrumbs. */
  heading?: string;
  /** The page above this one in the breadcrumbs. */
  parent?: { title: string; path: string };
  /** Beside the title. */
  badges?: ReactNode;
  description?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

/** A page's heading and breadcrumbs. Its children are stacked with even gaps. */
export function Page({
  title,
  heading,
  parent,
  badges,
  description,
  actions,
  children,
}: PageProps): ReactElement {
  const { chrome } = useServices().core;
  const link = useLink();
  useEffect(() => {
    const above = [{ title: 'Driftwood', path: PATHS.overview }, ...(parent ? [parent] : [])];
    chrome.setBreadcrumbs([
      ...above.map((page) => ({ text: page.title, ...link(page.path) })),
      { text: title },
    ]);
    chrome.docTitle.change([title, 'Driftwood']);
  }, [chrome, link, title, parent]);
  return (
    <main className="dwPage dwStack">
      <header className="dwPage__header">
        <div className="dwPage__heading">
          <div className="dwRow">
            <h1 className="dwPage__title">{heading ?? title}</h1>
            {badges}
          </div>
          {description && <div className="dwPage__description">{description}</div>}
        </div>
        {actions && <div className="dwRow dwRow--tight">{actions}</div>}
      </header>
      {children}
    </main>
  );
}

/** A panel without a title. With a label it is a landmark. */
export function Card({ label, children }: { label?: string; children: ReactNode }): ReactElement {
  return (
    <EuiPanel hasBorder hasShadow={false} role={label && 'region'} aria-label={label} className="dwSection">
      {children}
    </EuiPanel>
  );
}

interface SectionProps {
  title: string;
  /** Quiet text after the title. */
  note?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

/** A titled panel. */
export function Section({ title, note, actions, children }: SectionProps): ReactElement {
  return (
    <Card label={title}>
      <div className="dwSection__header dwRow">
        <h2 className="dwSection__title">{title}</h2>
        <span className="dwNote dwGrow">{note}</span>
        {actions}
      </div>
      {children}
    </Card>
  );
}
