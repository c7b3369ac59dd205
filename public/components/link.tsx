import { EuiButton, EuiLink } from '@elastic/eui';
import React, { useCallback, type MouseEvent, type ReactElement, type ReactNode } from 'react';
import { useHistory } from 'react-router-dom';

export interface LinkProps {
  href: string;
  onClick(event: MouseEvent): void;
}

/** Props that make any EUI link or button go to a path of the app, and still open in a new tab. */
export function useLink(): (path: string) => LinkProps {
  const history = useHistory();
  return useCallback(
    (path) => {
      const [pathname, search] = path.split('?');
      return {
        href: history.createHref({ pathname, search }),
        onClick: (event) => {
          if (event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
          event.preventDefault();
          history.push(path);
        },
      };
    },
    [history],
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
