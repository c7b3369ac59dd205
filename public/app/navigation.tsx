import { EuiButtonEmpty } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import { NavLink, useRouteMatch } from 'react-router-dom';
import { LinkButton, useLink } from '../components/link';
import { PATHS } from './paths';

const SECTIONS = [
  ['Incidents', PATHS.overview],
  ['Watch', PATHS.watch],
  ['Detectors', PATHS.detectors],
  ['Forecasts', PATHS.forecasts],
  ['Live', PATHS.live],
  ['Explorer', PATHS.explorer],
  ['Settings', PATHS.settings],
];

export function Navigation(): ReactElement {
  const link = useLink();
  const creating = useRouteMatch(PATHS.create) !== null;
  return (
    <nav className="dwNav" aria-label="Driftwood">
      {SECTIONS.map(([name, path]) => (
        <NavLink
          key={path}
          to={path}
          isActive={(match, { pathname }) =>
            path === PATHS.overview
              ? (pathname || '/') === path || pathname.startsWith(PATHS.incidents)
              : match !== null
          }
          className="dwNav__link"
        >
          {name}
        </NavLink>
      ))}
      <span className="dwGrow" />
      <EuiButtonEmpty size="s" iconType="importAction" {...link(PATHS.import)}>
        Import a file
      </EuiButtonEmpty>
      {!creating && (
        <LinkButton to={PATHS.create} iconType="plus" fill>
          Create detector
        </LinkButton>
      )}
    </nav>
  );
}
