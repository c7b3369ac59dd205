import type { Answer } from '../../../common/app/wizard';
import { InputError } from '../../../common/errors';

export async function answerOf<T>(work: () => Promise<T> | T): Promise<Answer<T>> {
  try {
    return { value: await work() };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { problem: { field: error.field, problem: error.problem } };
  }
}
