import { EuiFormRow } from '@elastic/eui';
import React, { type ComponentType, type ReactElement } from 'react';
import type { Analysis, Feature } from '../../../../common/analysis';
import { formatCount } from '../../../../common/wording';
import { formatBytes } from '../../../app/format';
import { Select } from '../../../components/controls';
import { IconButton } from '../../../components/icon_button';
import { Meter } from '../../../components/meter';
import { Section } from '../../../components/page';
import { withoutAnalysis } from '../draft/analyses';
import { remeasured, SPLIT_KINDS } from '../draft/features';
import { KINDS, type Kind } from '../draft/kinds';
import { useForm } from '../form';
import { AddAnalysis } from './add_analysis';
import { FeaturesEditor } from './features';
import { FieldChoice } from './fields';
import { MessagesEditor } from './messages';

interface Props {
  /** The analysis's path. */
  at: string;
  analysis: Analysis;
}

function Memory(): ReactElement | null {
  const { review, runnable, settling } = useForm();
  const capacity = runnable || settling ? review.value?.capacity : undefined;
  if (!capacity) return null;
  const { entities, bytes, budget_bytes: budget, warning } = capacity;
  return (
    <div className="dwLoaded dwMemory" aria-busy={review.pending || settling}>
      <p className="dwNote">
        {warning ??
          `About ${formatCount(entities, 'entity', 'entities')}, needing ${formatBytes(bytes)} of the ${formatBytes(budget)} memory budget.`}
      </p>
      <Meter share={bytes / budget} colour={warning && 'var(--dw-major)'} />
    </div>
  );
}

function Partition({ at, label, help }: { at: string; label: string; help: string }): ReactElement {
  const fixed = useForm().original?.dialect.name === 'detectors';
  return (
    <FieldChoice
      path={`${at}.partition`}
      label={label}
      help={fixed ? 'Stored results depend on these. Clone the detector to change them.' : help}
      placeholder="None"
      kinds={SPLIT_KINDS}
      empty={[]}
      isDisabled={fixed}
    />
  );
}

type Measure = Pick<Feature, 'function' | 'direction'>;

function Finding({ at, analysis, options }: Props & { options: Array<[Measure, string]> }): ReactElement {
  const { set } = useForm();
  const [feature] = analysis.features;
  const choose = (position: string): void => {
    const [{ function: name, direction }] = options[Number(position)];
    set(`${at}.features.0`, { ...remeasured(feature, { function: name }, []), direction });
  };
  const chosen = options.findIndex(
    ([measure]) => measure.function === feature.function && measure.direction === feature.direction,
  );
  return (
    <EuiFormRow fullWidth display="rowCompressed" label="Find">
      <Select
        options={options.map(([, text], position) => [String(position), text])}
        value={String(chosen)}
        onChange={choose}
      />
    </EuiFormRow>
  );
}

function Metrics({ at, analysis }: Props): ReactElement {
  return (
    <>
      <FeaturesEditor at={at} analysis={analysis} single={false} />
      <Partition
        at={at}
        label="Category fields"
        help="Each value, such as each host, gets a model of its own."
      />
      {analysis.by !== undefined && <FieldChoice path={`${at}.by`} label="By field" kinds={SPLIT_KINDS} />}
    </>
  );
}

function Population({ at, analysis }: Props): ReactElement {
  return (
    <>
      <FieldChoice
        path={`${at}.over`}
        label="Members"
        help="Each value of this field is compared with all the others."
        kinds={SPLIT_KINDS}
      />
      <FeaturesEditor at={at} analysis={analysis} single />
      <div className="dwColumns">
        <FieldChoice
          path={`${at}.by`}
          label="Break down by"
          placeholder="None"
          help="Names the causes of an anomaly."
          kinds={SPLIT_KINDS}
        />
        <Partition at={at} label="Separately for each" help="One population for each value." />
      </div>
    </>
  );
}

function Rare({ at, analysis }: Props): ReactElement {
  const often = analysis.features[0].function === 'freq_rare';
  return (
    <>
      <FieldChoice path={`${at}.by`} label="Rare values of" kinds={SPLIT_KINDS} />
      <div className="dwColumns">
        <FieldChoice
          path={`${at}.over`}
          label="Among members"
          placeholder="None"
          help="Finds who has values that few others have."
          kinds={SPLIT_KINDS}
        />
        <Partition at={at} label="Separately for each" help="What is rare may differ by host." />
      </div>
      {(analysis.over || often) && (
        <Finding
          at={at}
          analysis={analysis}
          options={[
            [{ function: 'rare', direction: 'both' }, 'Members with rare values'],
            [{ function: 'freq_rare', direction: 'both' }, 'Members with many events on rare values'],
          ]}
        />
      )}
    </>
  );
}

function Logs({ at, analysis }: Props): ReactElement {
  return (
    <>
      <Finding
        at={at}
        analysis={analysis}
        options={[
          [{ function: 'count', direction: 'up' }, 'Kinds of message that surge or are new'],
          [{ function: 'count', direction: 'both' }, 'Kinds of message that surge, stop or are new'],
          [{ function: 'count', direction: 'down' }, 'Kinds of message that stop'],
          [{ function: 'rare', direction: 'both' }, 'Kinds of message that are rare'],
        ]}
      />
      <Partition at={at} label="Separately for each" help="Such as each service." />
    </>
  );
}

const EDITORS: Record<Kind, { title: string; note: string; Editor: ComponentType<Props> }> = {
  metrics: { title: 'Features', note: 'What is measured in each interval', Editor: Metrics },
  entity: { title: 'Features', note: 'What is measured for each entity', Editor: Metrics },
  population: { title: 'Population', note: 'Who is compared, and on what', Editor: Population },
  rare: { title: 'Rare values', note: '', Editor: Rare },
  logs: { title: 'What to report', note: '', Editor: Logs },
};

export function AnalysesEditor(): ReactElement {
  const { draft, store } = useForm();
  const { config, kinds } = draft;
  const { analyses, categorization } = config;
  const several = analyses.length > 1;
  return (
    <>
      {categorization && (
        <Section title="Messages" note="Sorted into kinds as they are read">
          <MessagesEditor categorization={categorization} />
        </Section>
      )}
      {analyses.map((analysis, index) => {
        const { title, note, Editor } = EDITORS[kinds[index]];
        return (
          <Section
            key={index}
            title={several ? `Analysis ${index + 1}` : title}
            note={analysis.description ?? (several ? KINDS[kinds[index]].name : note)}
            actions={
              several && (
                <IconButton
                  icon="trash"
                  label="Remove analysis"
                  onClick={() => store(withoutAnalysis(draft, index))}
                />
              )
            }
          >
            <div className="dwFields">
              <Editor at={`analyses.${index}`} analysis={analysis} />
              {index === analyses.length - 1 && !categorization && <Memory />}
            </div>
          </Section>
        );
      })}
      <AddAnalysis />
    </>
  );
}
