import {
  EuiButtonEmpty,
  EuiButtonIcon,
  EuiComboBox,
  EuiFormRow,
  EuiHeader,
  EuiHeaderBreadcrumbs,
  EuiHeaderLink,
  EuiPopover,
} from '@elastic/eui';
import { darkMode } from '@osd/ui-shared-deps/theme';
import moment from 'moment-timezone';
import React, { type MouseEvent, type ReactElement, useState } from 'react';
import type { Host } from './core';
import { DISCOVER_APP } from './discover/discover';
import { useCurrent } from './mounting';
import { choose } from './preferences';
import { BROWSER_ZONE } from './ui_settings';

export function Header({ host, appId }: { host: Host; appId: string }): ReactElement {
  const { application, http, uiSettings } = host.core;
  const imposed = host.settings.uiSettings;
  const linkTo = (id: string): { href: string; onClick(event: MouseEvent): void } => ({
    href: application.getUrlForApp(id),
    onClick: (event) => {
      if (event.metaKey || event.ctrlKey || event.shiftKey) return;
      event.preventDefault();
      void application.navigateToApp(id);
    },
  });
  return (
    <header>
      <EuiHeader position="fixed" className="hostHeader">
        <a {...linkTo('driftwood')} className="hostHeader__logo">
          <img src={http.basePath.prepend('/host/favicon.svg')} alt="Driftwood home" width={26} height={26} />
        </a>
        <EuiHeaderBreadcrumbs breadcrumbs={useCurrent(host.breadcrumbs$)} />
        <nav aria-label="Applications" className="hostHeader__tools">
          {[...host.apps.values()]
            .filter(({ id }) => id !== DISCOVER_APP)
            .map(({ id, title }) => (
              <EuiHeaderLink key={id} isActive={id === appId} {...linkTo(id)}>
                {title}
              </EuiHeaderLink>
            ))}
          {!('dateFormat:tz' in imposed) && <TimeZoneMenu zone={uiSettings.get('dateFormat:tz')} />}
          {!('theme:darkMode' in imposed) && <ThemeToggle />}
        </nav>
      </EuiHeader>
    </header>
  );
}

function ThemeToggle(): ReactElement {
  const other = darkMode ? 'light' : 'dark';
  const label = `Switch to the ${other} theme`;
  return (
    <EuiButtonIcon
      iconType="invert"
      color="text"
      aria-label={label}
      title={label}
      onClick={() => choose('theme', other)}
    />
  );
}

function TimeZoneMenu({ zone }: { zone: string }): ReactElement {
  const [isOpen, setOpen] = useState(false);
  const button = (
    <EuiButtonEmpty
      size="s"
      color="text"
      iconType="globe"
      title="Change the time zone"
      onClick={() => setOpen(!isOpen)}
    >
      {zone === BROWSER_ZONE ? Intl.DateTimeFormat().resolvedOptions().timeZone : zone}
    </EuiButtonEmpty>
  );
  return (
    <EuiPopover
      aria-label="Time zone"
      button={button}
      isOpen={isOpen}
      closePopover={() => setOpen(false)}
      anchorPosition="downRight"
      repositionOnScroll
    >
      <EuiFormRow label="Time zone" helpText="Choosing one reloads the page." style={{ width: 280 }}>
        <EuiComboBox
          compressed
          singleSelection={{ asPlainText: true }}
          isClearable={false}
          options={[BROWSER_ZONE, ...moment.tz.names()].map((label) => ({ label }))}
          selectedOptions={[{ label: zone }]}
          onChange={([option]) => option && choose('tz', option.label)}
        />
      </EuiFormRow>
    </EuiPopover>
  );
}
