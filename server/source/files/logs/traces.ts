/** The lines of stack traces, as Java, .NET, Node, Python, Ruby and Go print them. */

const FRAME =
  /^(?:\s+at \S|\s+from \S+:\d|\s*\.\.\. \d+ (?:more|common frames)|\s*(?:Caused by|Suppressed): |\s+File ".*", line \d|\t\S+\.go:\d|goroutine \d+ \[|created by \S+|During handling of the above|The above exception was|\s*--- End of |\s+---> )/;
const CRASH =
  /^(?:Traceback \(most recent call last\)|panic: |fatal error: |Exception in thread |Unhandled exception)/;
const EXCEPTION = /^(?:[a-zA-Z_$][\w$]*\.)*(?:[A-Z][\w$]*)?(?:Exception|Error|Throwable|Interrupt)(?::|$)/;
const GO_CALL = /^[\w./*()-]+\.[\w*()]+\(.*\)$|^exit status \d|^\[signal /;
const TROUBLE = /error|exception|fail|panic|fatal|crit|severe|warn|crash/i;
const REACH = 300;

export function isOfTrace(text: string): boolean {
  const line = text.slice(0, REACH);
  return (
    /^(?:\s\s+|\t)[^\s\d]/.test(line) ||
    [FRAME, CRASH, EXCEPTION, GO_CALL].some((pattern) => pattern.test(line))
  );
}

/** All that the functions here need of an entry, once `line` is added. Looking at the whole each time would take long. */
export function gistOf(previous: string, line: string): string {
  return `${previous.slice(0, 3 * REACH)}\n${line.slice(0, REACH - 1)}`;
}

/** A crash is an entry of its own, unless the entry before it has announced it. */
export const startsCrash = (line: string, previous: string): boolean =>
  CRASH.test(line) && !TROUBLE.test(previous.slice(0, REACH)) && !CRASH.test(previous);

/** Whether the line goes on with the entry `previous`, where no time shows what starts an entry. */
export function continuesTrace(text: string, previous: string): boolean {
  const line = text.slice(0, REACH);
  if (FRAME.test(line)) return true;
  const isTrace = previous.includes('\n') || CRASH.test(previous);
  if (CRASH.test(line)) return !startsCrash(line, previous);
  if (isTrace && (/^\s/.test(line) || GO_CALL.test(line))) return true;
  // Python names the exception below its frames, and Java below the line that reports it.
  if (!EXCEPTION.test(line)) return false;
  return isTrace
    ? /Traceback \(/.test(previous) && /\n\s.*$/.test(previous.slice(-REACH))
    : /\b(?:ERROR|WARN|SEVERE|FATAL)/.test(previous.slice(0, REACH));
}
