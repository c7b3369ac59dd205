import type { schema as dashboardsSchema, Type } from '@osd/config-schema';

function schemaType<T>(validate: Type<T>['validate']): Type<T> {
  return Object.assign({ validate }, { __isOsdConfigSchemaType: true });
}

/** The part of `@osd/config-schema` that the plugin uses, handed to it under that name. */
export const schema: typeof dashboardsSchema = {
  boolean: ({ defaultValue }) =>
    schemaType((value = defaultValue, _context, namespace) => {
      const text = String(value).toLowerCase();
      if (text !== 'true' && text !== 'false') throw new Error(`${namespace} must be true or false`);
      return text === 'true';
    }),

  object: (properties, options = {}) =>
    schemaType((value = {}, context, namespace) => {
      const section: Record<string, unknown> = { ...(value as object) };
      const unknown = Object.keys(section).find((key) => !Object.hasOwn(properties, key));
      if (unknown && options.unknowns !== 'allow')
        throw new Error(`${namespace}.${unknown} is not a setting`);
      for (const [key, type] of Object.entries(properties)) {
        section[key] = type.validate(section[key], context, `${namespace}.${key}`);
      }
      const problem = options.validate?.(section);
      if (problem) throw new Error(`${namespace}.${problem}`);
      return section;
    }),
};
