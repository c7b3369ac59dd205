/** Dashboards provides this package to its plugins; no registry has it. */
declare module '@osd/config-schema' {
  export interface Type<T> {
    validate(value: unknown, context?: object, namespace?: string): T;
  }

  export const schema: {
    boolean(options: { defaultValue: boolean }): Type<boolean>;
    object(
      properties: Record<string, Type<unknown>>,
      options?: { unknowns?: 'allow'; validate?(value: Record<string, unknown>): string | undefined },
    ): Type<Record<string, unknown>>;
  };
}
