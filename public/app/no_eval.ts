/** zod tries `new Function` as it builds its first schema, which a strict CSP reports. It reads this before that. */
export function keepZodFromEval(): void {
  const scope = globalThis as { __zod_globalConfig?: { jitless?: boolean } };
  (scope.__zod_globalConfig ??= {}).jitless = true;
}
