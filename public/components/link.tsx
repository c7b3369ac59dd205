import { EuiButton, EuiLink } from '@elastic/eui';
import React, { useCallback, type MouseEvent, type ReactElement, type ReactNode } from 'react';
import { APP_ID } from '../app/id';
import { useServices } from '../app/services';

export interface LinkProps {
  href: string;
  onClick(event: MouseEvent): void;
}

/** Props that make any EUI link or button go to a path of the app, also from a dashboard panel. */
export function useLink(): (path: string) => LinkProps {
  const { application } = useServices().core;
  return useCallback(
    (path) => ({
      href: application.getUrlForApp(APP_ID, { path }),
      onClick: (event) => {
        if (event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
        event.preventDefault();
        void application.navigateToApp(APP_ID, { path });
      },
    }),
    [application],
  );
}

interface Props {
  to: string;
  children: ReactNode;
}

export function Link({ to, children }: Props): ReactElement {
  return <EuiLink {...useLink()(to)}>{children}</EuiLink>;
}

export function LinkButton({ to, ...rest }: Props & { fill?: boolean; iconType?: string }): ReactElement {
  return <EuiButton size="s" {...useLink()(to)} {...rest} />;
}
