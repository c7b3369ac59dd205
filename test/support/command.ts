import { type ChildProcess, spawn, type SpawnOptions } from 'node:child_process';
import { builtCommand } from './build';

export interface CommandResult {
  code: number | null;
  stdout: string;
  stderr: string;
}

export interface Running {
  child: ChildProcess;
  /** What it has printed so far. */
  output: Omit<CommandResult, 'code'>;
  ended: Promise<CommandResult>;
}

export function launch(program: string, args: string[], options: SpawnOptions = {}): Running {
  const child = spawn(program, args, options);
  const output = { stdout: '', stderr: '' };
  child.stdout?.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr?.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const ended = new Promise<CommandResult>((resolve, reject) => {
    child.on('close', (code) => resolve({ code, ...output })).on('error', reject);
  });
  return { child, output, ended };
}

/** Runs the built `driftwood` command to its end. */
export function runCommand(
  args: string[],
  options: SpawnOptions & { input?: string | Buffer } = {},
): Promise<CommandResult> {
  const command = args[0] === 'serve' ? builtCommand('server') : builtCommand();
  const { child, ended } = launch(process.execPath, [command, ...args], options);
  child.stdin?.end(options.input);
  return ended;
}

/** The address that `driftwood serve` prints. Rejects with its output if it ends first. */
export function printedAddress({ child, output, ended }: Running): Promise<string> {
  return new Promise((resolve, reject) => {
    child.stdout?.on('data', () => {
      const address = /running at (\S+)\n/.exec(output.stdout)?.[1];
      if (address) resolve(address);
    });
    ended.then(
      ({ code, stderr }) => reject(new Error(`driftwood serve ended with ${code}:\n${stderr}`)),
      reject,
    );
  });
}
