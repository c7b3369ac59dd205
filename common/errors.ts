/** An error meant for the user: its message says what is wrong and what to change. */
export class UserError extends Error {
  constructor(
    message: string,
    readonly status: number,
    /** The `error.type` of the reply, in OpenSearch's vocabulary. */
    readonly type: string = 'status_exception',
  ) {
    super(message);
  }
}

/** Bad input. `field` is the dotted path of the setting at fault; `problem` includes the fix. */
export class InputError extends UserError {
  constructor(
    readonly field: string,
    readonly problem: string,
  ) {
    super(field ? `${field}: ${problem}` : problem, 400, 'illegal_argument_exception');
  }
}

export class NotFoundError extends UserError {
  constructor(message: string) {
    super(message, 404, 'resource_not_found_exception');
  }
}

export class ConflictError extends UserError {
  constructor(message: string) {
    super(message, 409);
  }
}

export class ForbiddenError extends UserError {
  constructor(message: string) {
    super(message, 403, 'security_exception');
  }
}

export function messageOf(error: unknown): string {
  return typeof error === 'object' && error !== null && 'message' in error
    ? String(error.message)
    : String(error);
}
