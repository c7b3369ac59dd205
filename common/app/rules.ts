import type { Right } from '../access';
import type { Detector } from '../detector';

/** As much of a detector as its rules and calendars refer to. */
export type RuledDetector = Pick<Detector, 'id' | 'name' | 'groups' | 'analyses'> & { right: Right };
