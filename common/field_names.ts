/** What the name of a field says of it, in ECS, OpenTelemetry, the common loggers and shippers, and plain English. */

/** `responseTime`, `Response Time` and `response_time` all give `response time`. */
export function wordsOf(name: string): string {
  return name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim();
}

/** Where stores and shippers put a program's own fields. */
const WRAPPER = /^(?:(?:source|fields|json|json payload|data|payload|attributes|record|log|result) )+(?=\S)/;

const ranked =
  (...patterns: RegExp[]) =>
  (name: string): number => {
    const words = wordsOf(name).replace(/ keyword$/, '');
    const index = patterns.findIndex(
      (pattern) => pattern.test(words) || pattern.test(words.replace(WRAPPER, '')),
    );
    return index < 0 ? 0 : patterns.length - index;
  };

/** For each role: 0 if the name does not suggest it, and otherwise more for a likelier name. */
export const NAMED = {
  // Beside `msg`, `message` is the line that it was taken from.
  message: ranked(
    /^msg$/,
    /^(?:short |rendered )?message$/,
    /^(?:body|log|line|raw|content|text payload|mt|message template|event original)$/,
  ),
  level: ranked(
    /^(?:level|loglevel|level ?name|lvl|severity(?: text)?|levelno|severity number|(?:syslog )?priority|l)$/,
    / (?:level|severity)$/,
  ),
  status: ranked(
    /^(?:http |sc |elb )?(?:response )?status(?: ?code)?$/,
    /\b(?:status(?: ?code)?|response(?: code)?|http code)$/,
    /^code$/,
  ),
  outcome: ranked(/\b(?:outcome|status(?: code)?|result|success|succeeded|ok|error|failed|action)$/),
  /** Of a date field: when the thing happened. */
  time: ranked(
    /^(?:time ?stamp|date ?time|time|date|ts)$/,
    /^(?:event|start|log|request|order) ?(?:time(?:stamp)?|date|start)$/,
    /\b(?:time|timestamp|datetime|date|ts|at|created)\b/,
  ),
  /** Of a date field: when something else did. */
  sideTime: ranked(
    /\b(?:ingest\w*|indexed|observed|received|processed|updated?|modified|mtime|end|expir\w+|birth\w*|due|deleted|last)\b/,
  ),
  /** Says which measurement a row holds. */
  metric: ranked(
    /^(?:metric(?: name| type)?|field|measure(?: name)?|indicator(?: name)?|variable|kpi)$/,
    /^(?:name|target|series|measurement|label)$/,
  ),
  entity: ranked(
    /\b(?:service|app|application|workload|deployment|program|syslog identifier|systemd unit|backend)(?: ?name)?$/,
    /\b(?:host|server|node|instance|machine|computer|container|pod|device|sensor)(?: ?name| ?id)?$/,
    /\b(?:region|zone|site|cluster|namespace|location|station|store|queue|topic|tenant)(?: ?name| ?id)?$/,
  ),
  /** Of a population. */
  member: ranked(
    /\b(?:(?:client|source|src|remote) (?:ip|addr(?:ess)?)|user(?: ?name| ?id)?)$/,
    /\b(?:ip|user|client|account|customer)\b/,
  ),
  /** What was done, whose rare values are worth a look. */
  action: ranked(
    /\b(?:process|command|program|executable)\b/,
    /\b(?:action|destination|country|event|status|method)\b/,
  ),
  duration: ranked(
    /\b(?:duration|latency|elapsed|took|rtt|time taken|(?:response|request|target|processing|query) ?time)\b/,
  ),
  size: ranked(/\b(?:bytes|size|length)\b/),
  counter: ranked(/^\w.* total$|\b(?:counter|cumulative)\b/),
  /** A number that names something, and measures nothing. */
  label: ranked(
    /(?:^| )(?:id|pid|ppid|uid|gid|tid|(?:src|dst|s|d)?port|status|code|zip|version|timestamp|epoch|lineno|line (?:no|number)|seqnum|(?:orig|resp) p|facility|(?:unix|observed time unix) nano)$/,
    /^(?:index|row|line|no|nr|seq|year|quarter|month|week|day|hour|minute|weekday|label|unnamed \d+|)$/,
    /\b(?:lon|lng|latitude|longitude|(?:geo|location) lat)$/,
  ),
  /** Tells rows apart by the calendar, which is no reason to model them apart. */
  calendar: ranked(
    /^(?:date )?(?:year|quarter|month|week|(?:m|w|week)?day|day (?:of week|name)|dow|hour|minute|second|zone)$/,
  ),
  /** What stores, shippers and loggers add. */
  bookkeeping: ranked(
    /^(?:v|score|sort|offset|log offset|file (?:inode|device id)|ingestion time|linecount|punct|timestartpos|timeendpos|span|ptr|cursor|indextime|event sequence|flags|dropped attributes count)$/,
    /^(?:agent|ecs|elastic agent|data stream|input|metricset|telemetry|instrumentation scope|trace group fields) /,
  ),
};

/** Of `names`, the likeliest for a role. */
export function likeliest(role: keyof typeof NAMED, names: string[]): string | undefined {
  const ranks = names.map(NAMED[role]);
  const best = Math.max(0, ...ranks);
  return best > 0 ? names[ranks.indexOf(best)] : undefined;
}
