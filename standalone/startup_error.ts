/** Stops the command with its message alone: one sentence that includes the fix. */
export class StartupError extends Error {}
