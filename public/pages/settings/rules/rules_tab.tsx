import { EuiButton, EuiCallOut } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { Analysis } from '../../../../common/analysis';
import type { RuledDetector } from '../../../../common/app/rules';
import type { Rule } from '../../../../common/rule';
import { useAnomaly } from '../../../anomalies/flyout/anomaly_flyout';
import { leadOf } from '../../../anomalies/wording';
import { useSend } from '../../../app/api';
import { detectorPath } from '../../../app/paths';
import { useUrlState } from '../../../app/url_state';
import { Choice } from '../../../components/choice';
import { Link } from '../../../components/link';
import { Section } from '../../../components/page';
import { Empty, Failure, Loaded } from '../../../components/states';
import { NoDetectors } from '../../../detectors/no_detectors';
import { RemovalDialog } from '../editor_dialog';
import { SettingsTable } from '../settings_table';
import { useFilters, useRuledDetectors, type ListedFilter } from '../resources';
import { ruleIgnoring } from './drafts';
import { RuleDialog } from './rule_dialog';
import { RuleText } from './rule_text';
import { replaceRule, type RulePlace } from './storing';
import { analysisText } from './wording';

interface Known {
  detectors: RuledDetector[];
  lists: string[];
}

interface Row extends RulePlace {
  detector: RuledDetector;
  of: Analysis;
  stored: Rule;
}

const isEditable = ({ right }: RuledDetector): boolean => right !== 'read';

function rowsOf(detector: RuledDetector): Row[] {
  return detector.analyses.flatMap((of, analysis) =>
    of.rules.map((stored) => ({ detector, detectorId: detector.id, of, analysis, stored })),
  );
}

/** The rule that "Ignore ones like this" asks for. */
function Ignoring({ id, ...known }: Known & { id: string }): ReactElement | null {
  const { params, update } = useUrlState();
  const { data, error } = useAnomaly(id, params.get('run') ?? undefined);
  if (error) return <Failure title="Could not load the anomaly" error={error} />;
  if (!data) return null;
  const [anomaly] = data.incidents;
  const analysis = known.detectors.find((each) => each.id === anomaly?.detector.id)?.analyses[
    anomaly.peak.analysis_index
  ];
  if (!analysis?.features.length)
    return (
      <EuiCallOut
        size="s"
        color="warning"
        title="That anomaly is gone, so there is no rule to draft from it."
      />
    );
  return (
    <RuleDialog
      {...known}
      title="Ignore ones like this"
      note={`Drafted from “${leadOf(anomaly).record.sentence}”. Anything that the rule does not cover is still reported.`}
      place={{ detectorId: anomaly.detector.id, analysis: anomaly.peak.analysis_index }}
      initial={ruleIgnoring({ entity: anomaly.entity, peak: leadOf(anomaly) }, analysis)}
      onClose={() => update({ anomaly: undefined, run: undefined }, 'replace')}
    />
  );
}

function DetectorCell({ detector, of }: Row): ReactElement {
  return (
    <span className="dwLines">
      <Link to={detectorPath(detector.id)}>{detector.name}</Link>
      {detector.analyses.length > 1 && <span className="dwNote">{analysisText(of)}</span>}
    </span>
  );
}

function Rules({ filters, ...known }: Known & { filters: ListedFilter[] }): ReactElement {
  const { detectors } = known;
  const { params, update } = useUrlState();
  const send = useSend();
  const [editing, edit] = useState<RulePlace>();
  const [doomed, doom] = useState<Row>();
  const chosen = detectors.find(({ id }) => id === params.get('detector'));
  const rows = (chosen ? [chosen] : detectors).flatMap(rowsOf);
  const editable = detectors.filter(isEditable);
  const target = chosen ?? editable.at(0);
  const anomaly = params.get('anomaly');
  const inWords = ({ stored, detectorId, of }: Row): ReactElement => (
    <RuleText rule={stored} detectorId={detectorId} analysis={of} lists={filters} />
  );
  const actions = (
    <>
      <Choice
        label="Show the rules of"
        options={[['', 'All detectors'], ...detectors.map(({ id, name }) => [id, name] as const)]}
        value={chosen?.id ?? ''}
        onChange={(detector) => update({ detector })}
      />
      {target && isEditable(target) && (
        <EuiButton size="s" iconType="plus" onClick={() => edit({ detectorId: target.id, analysis: 0 })}>
          New rule
        </EuiButton>
      )}
    </>
  );
  return (
    <Section title="Rules" note="What a detector should not report or learn" actions={actions}>
      {anomaly !== null && <Ignoring key={anomaly} id={anomaly} {...known} />}
      {rows.length === 0 ? (
        <Empty icon="bellSlash" title={chosen ? `${chosen.name} has no rules` : 'No rules yet'}>
          The quickest way to one is “Ignore ones like this” on an anomaly, or “Mark as expected” on an
          incident.
        </Empty>
      ) : (
        <SettingsTable
          caption="Rules"
          items={rows}
          nameOf={() => 'rule'}
          isEditable={({ detector }) => isEditable(detector)}
          onEdit={edit}
          onDelete={doom}
          columns={[
            { name: 'Detector', width: '30%', render: DetectorCell },
            { name: 'Rule', render: inWords },
          ]}
        />
      )}
      {editing && (
        <RuleDialog
          detectors={editable}
          lists={known.lists}
          title={editing.stored ? 'Edit rule' : 'New rule'}
          place={editing}
          initial={editing.stored}
          onClose={() => edit(undefined)}
        />
      )}
      {doomed && (
        <RemovalDialog
          what="this rule"
          remove={() => replaceRule(send, doomed, undefined)}
          onClose={() => doom(undefined)}
        >
          {inWords(doomed)}
        </RemovalDialog>
      )}
    </Section>
  );
}

export function RulesTab(): ReactElement {
  const [ruled, filters] = [useRuledDetectors(), useFilters()];
  return (
    <Loaded reply={ruled} what="the rules">
      {({ detectors }) =>
        detectors.length === 0 ? (
          <NoDetectors />
        ) : (
          <Loaded reply={filters} what="the filter lists">
            {({ filters: lists }) => (
              <Rules detectors={detectors} filters={lists} lists={lists.map(({ filter_id }) => filter_id)} />
            )}
          </Loaded>
        )
      }
    </Loaded>
  );
}
