import { EuiTab, EuiTabs } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import { PATHS } from '../../app/paths';
import { searchOf, useUrlState } from '../../app/url_state';
import { useLink } from '../../components/link';
import { Page } from '../../components/page';
import { CalendarsTab } from './calendars_tab';
import { FiltersTab } from './filters_tab';
import { RulesTab } from './rules/rules_tab';

const TABS = [
  { id: 'rules', name: 'Rules', Content: RulesTab },
  { id: 'filters', name: 'Filter lists', Content: FiltersTab },
  { id: 'calendars', name: 'Calendars', Content: CalendarsTab },
];

export function SettingsPage(): ReactElement {
  const { params } = useUrlState();
  const link = useLink();
  const current = TABS.find(({ id }) => id === params.get('tab')) ?? TABS[0];
  return (
    <Page
      title="Settings"
      description="Tell detectors what you already know. Changes reach running detectors from their next interval."
    >
      <EuiTabs size="s" className="dwTabs">
        {TABS.map(({ id, name }) => (
          <EuiTab key={id} isSelected={id === current.id} {...link(PATHS.settings + searchOf({ tab: id }))}>
            {name}
          </EuiTab>
        ))}
      </EuiTabs>
      <current.Content />
    </Page>
  );
}
