import { ClusterError, type ErrorCause } from '../../../common/cluster';
import { InputError, messageOf, UserError } from '../../../common/errors';

/** An error as plain data. Cloning would lose its class and its fields. */
type SentError =
  | { is: 'cluster'; message: string; status: number; detail: ErrorCause }
  | { is: 'input'; field: string; problem: string }
  | { is: 'user'; message: string; status: number; type: string }
  | { is: 'other'; message: string; stack?: string };

type Message =
  | { id: number; method: string; argument: unknown }
  | { id: number; result: unknown }
  | { id: number; error: SentError };

interface Port {
  postMessage(message: Message): void;
  on(event: 'message', listener: (message: Message) => void): unknown;
}

/** What one thread offers the other. */
type Calls<T> = { [Method in keyof T]: (argument: never) => Promise<unknown> };

function send(error: unknown): SentError {
  const message = messageOf(error);
  if (error instanceof ClusterError)
    return { is: 'cluster', message, status: error.status, detail: error.detail };
  if (error instanceof InputError) return { is: 'input', field: error.field, problem: error.problem };
  if (error instanceof UserError) return { is: 'user', message, status: error.status, type: error.type };
  return { is: 'other', message, stack: error instanceof Error ? error.stack : undefined };
}

function revive(error: SentError): Error {
  if (error.is === 'cluster') return new ClusterError(error.message, error.status, error.detail);
  if (error.is === 'input') return new InputError(error.field, error.problem);
  if (error.is === 'user') return new UserError(error.message, error.status, error.type);
  return Object.assign(new Error(error.message), { stack: error.stack });
}

/** Calls in both directions between two threads. */
export class Channel<Remote extends Calls<Remote>> {
  private readonly waiting = new Map<
    number,
    { resolve(result: unknown): void; reject(error: Error): void }
  >();
  private lastId = 0;
  private closedBy?: Error;

  constructor(
    private readonly port: Port,
    private readonly local: object,
  ) {
    port.on('message', (message) => this.receive(message));
  }

  call<Method extends keyof Remote & string>(
    method: Method,
    argument: Parameters<Remote[Method]>[0],
  ): ReturnType<Remote[Method]> {
    const id = ++this.lastId;
    return new Promise((resolve, reject) => {
      if (this.closedBy) throw this.closedBy;
      this.port.postMessage({ id, method, argument });
      this.waiting.set(id, { resolve, reject });
    }) as ReturnType<Remote[Method]>;
  }

  /** Rejects every call, waiting or later. */
  close(reason: Error): void {
    this.closedBy ??= reason;
    for (const { reject } of this.waiting.values()) reject(this.closedBy);
    this.waiting.clear();
  }

  private receive(message: Message): void {
    if ('method' in message) return void this.answer(message.id, message.method, message.argument);
    const caller = this.waiting.get(message.id);
    this.waiting.delete(message.id);
    if ('error' in message) caller?.reject(revive(message.error));
    else caller?.resolve(message.result);
  }

  private async answer(id: number, method: string, argument: unknown): Promise<void> {
    try {
      const calls = this.local as Record<string, (argument: unknown) => Promise<unknown>>;
      this.port.postMessage({ id, result: await calls[method](argument) });
    } catch (error) {
      this.port.postMessage({ id, error: send(error) });
    }
  }
}
