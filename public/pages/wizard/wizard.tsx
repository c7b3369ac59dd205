import { EuiButton, EuiButtonEmpty, EuiConfirmModal, EuiIcon } from '@elastic/eui';
import React, {
  useEffect,
  useRef,
  useState,
  type MouseEvent,
  type ReactElement,
  type ReactNode,
} from 'react';
import type { DetectorStatus } from '../../../common/app/detectors';
import { DETECTORS_PAGE } from '../../app/paths';
import { useUrlState } from '../../app/url_state';
import { Page } from '../../components/page';
import { Failure } from '../../components/states';
import { ExportDialog } from '../../detectors/export_dialog';
import { assemble } from './draft/assemble';
import type { Draft } from './draft/draft';
import { useStoredDraft } from './draft/storage';
import { InsistContext } from './editors/fields';
import { FormContext, stepOf, STEPS, useFormState, type WizardStep } from './form';
import { PreviewPane } from './preview_pane';
import { isRunning, needsStop, useSaving } from './saving';
import { DataStep } from './steps/data_step';
import { ModelStep } from './steps/model_step';
import { ReviewStep } from './steps/review_step';

const ORDER = Object.keys(STEPS) as WizardStep[];
const CONTENTS = { data: DataStep, model: ModelStep, review: ReviewStep };
const INVALID = '.euiFormErrorText, .dwChecks [aria-label=Error]';

function Steps({
  current,
  troubled,
  onChoose,
}: {
  current: WizardStep;
  troubled: WizardStep[];
  onChoose(step: WizardStep): void;
}): ReactElement {
  return (
    <nav aria-label="Steps">
      <ol className="dwSteps">
        {ORDER.map((step, index) => {
          const passed = index < ORDER.indexOf(current);
          return (
            <li key={step}>
              <button
                type="button"
                aria-current={step === current ? 'step' : undefined}
                onClick={() => onChoose(step)}
              >
                <span className="dwSteps__number" aria-hidden>
                  {passed ? (
                    <EuiIcon size="s" type={troubled.includes(step) ? 'alert' : 'check'} />
                  ) : (
                    index + 1
                  )}
                </span>
                {STEPS[step]}
              </button>
            </li>
          );
        })}
      </ol>
    </nav>
  );
}

/** False if no control shows a problem, as with a setting that came from JSON and has no control. */
function focusProblem(within: HTMLElement | null): boolean {
  const message = within?.querySelector(INVALID);
  message?.scrollIntoView({ block: 'center' });
  message
    ?.closest('.euiFormRow, .dwItem, li')
    ?.querySelector<HTMLElement>('input, textarea, select, button')
    ?.focus();
  return Boolean(message);
}

interface Props {
  title: string;
  /** Names the draft in storage. */
  draftKey: string;
  initial: Draft;
  /** The detector that is being edited. */
  editing?: DetectorStatus;
  onSaved?(detector: { id: string }): void;
  /** Above the form. */
  children?: ReactNode;
}

export function Wizard({ title, draftKey, initial, editing, onSaved, children }: Props): ReactElement {
  const { draft: stored, store } = useStoredDraft(draftKey);
  const form = useFormState(stored ?? initial, store, editing?.detector);
  const { config, draft, problems, settling } = form;
  const { choice, update } = useUrlState();
  const { pasting, start } = draft;
  const asked = choice('step', ORDER);
  const step = pasting || (config.source.indices.length === 0 && !editing) ? 'data' : asked;
  // Or else choosing an index would jump to the step that the address still names.
  useEffect(() => void (step !== asked && update({ step }, 'replace')), [step, asked, update]);
  const position = ORDER.indexOf(step);
  const [insisted, setInsisted] = useState<{ step: WizardStep }>();
  const [dialog, show] = useState<'export' | 'stop'>();
  const { busy, error, save } = useSaving(form, (detector) => {
    store(undefined);
    onSaved?.(detector);
  });
  const column = useRef<HTMLDivElement>(null);
  const [marked, setMarked] = useState(true);
  useEffect(() => void (insisted && setMarked(focusProblem(column.current))), [insisted]);
  useEffect(() => void window.scrollTo(0, 0), [step]);

  const go = (next: WizardStep): void => {
    if (ORDER.indexOf(next) > position && problems.some((problem) => stepOf(problem) === step))
      return setInsisted({ step });
    update({ step: next });
    column.current?.focus({ preventScroll: true });
  };
  const submit = ({ detail: clicks }: MouseEvent): void => {
    // The button takes the place of Next, so a double click there must not save.
    if (clicks > 1) return;
    if (problems.length > 0) return setInsisted({ step });
    const halting = editing?.profile.run?.feed !== undefined && !start.realTime;
    if (halting || (editing && isRunning(editing) && needsStop(assemble(initial), config)))
      return show('stop');
    void save();
  };
  const Content = CONTENTS[step];
  const blocker =
    insisted?.step === step
      ? problems.find((problem) => step === 'review' || stepOf(problem) === step)
      : undefined;
  return (
    <Page
      title={title}
      parent={DETECTORS_PAGE}
      actions={
        <>
          {stored && (
            <EuiButtonEmpty
              size="s"
              color="text"
              iconType="editorUndo"
              onClick={() => (store(undefined), setInsisted(undefined))}
            >
              {editing ? 'Discard changes' : 'Start over'}
            </EuiButtonEmpty>
          )}
          <EuiButtonEmpty
            size="s"
            iconType="exportAction"
            isDisabled={problems.length > 0 || settling}
            onClick={() => show('export')}
          >
            Export JSON
          </EuiButtonEmpty>
        </>
      }
    >
      {children}
      <FormContext.Provider value={form}>
        <div className="dwWizard">
          <div className="dwStack">
            <Steps current={step} troubled={problems.map(stepOf)} onChoose={go} />
            <div ref={column} tabIndex={-1} className="dwStack dwWizard__step">
              <InsistContext.Provider value={insisted?.step === step}>
                <Content />
              </InsistContext.Provider>
            </div>
            {error && step === 'review' && <Failure title="Could not save the detector" error={error} />}
            {!pasting && (
              <div className="dwWizard__footer dwRow">
                {position > 0 && (
                  <EuiButtonEmpty
                    size="s"
                    flush="left"
                    iconType="arrowLeft"
                    onClick={() => go(ORDER[position - 1])}
                  >
                    Back
                  </EuiButtonEmpty>
                )}
                <span className="dwGrow dwNote dwWizard__blocker" role="status">
                  {blocker &&
                    (marked
                      ? 'Correct the marked settings to go on.'
                      : `${blocker.field}: ${blocker.problem}`)}
                </span>
                {step === 'review' ? (
                  <EuiButton size="s" fill isLoading={busy || settling} onClick={submit}>
                    {editing ? 'Save changes' : 'Create detector'}
                  </EuiButton>
                ) : (
                  <EuiButton
                    size="s"
                    fill
                    iconType="arrowRight"
                    iconSide="right"
                    onClick={() => go(ORDER[position + 1])}
                  >
                    Next
                  </EuiButton>
                )}
              </div>
            )}
          </div>
          <PreviewPane />
        </div>
      </FormContext.Provider>
      {dialog === 'export' && <ExportDialog config={config} onClose={() => show(undefined)} />}
      {dialog === 'stop' && (
        <EuiConfirmModal
          title={`Stop ${editing?.detector.name} to save?`}
          maxWidth={480}
          cancelButtonText="Cancel"
          confirmButtonText={start.realTime ? 'Stop, save and restart' : 'Stop and save'}
          defaultFocusedButton="confirm"
          onCancel={() => show(undefined)}
          onConfirm={() => (show(undefined), save(editing))}
        >
          <p>
            A running detector cannot be changed. If what it measures changes, its model is trained again.
          </p>
        </EuiConfirmModal>
      )}
    </Page>
  );
}
