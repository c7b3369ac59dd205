import { schema } from '@osd/config-schema';
import { settingsSchema } from '../common/settings';
import { check } from '../common/validation';

/** Dashboards accepts only its own schema objects, so one of those wraps the definition in `common/`. */
export const config = {
  schema: schema.object(
    { enabled: schema.boolean({ defaultValue: true }) },
    {
      unknowns: 'allow',
      validate: (section) => {
        const [first] = check(settingsSchema, section).problems;
        return first && `${first.field} ${first.problem}`;
      },
    },
  ),
};
