/** The access logs of web servers and load balancers. All give `status`, and most `client`, `method`, `path` and `bytes`. */
import type { JsonObject } from '../../../../common/json';

const LONGEST_LINE = 2 ** 13;
const QUOTED = '(?:[^"\\\\]|\\\\.)*';
const REQUEST = `"(?<request>${QUOTED})"`;
const CLIENT = '(?<client>\\S+):\\d+';

const FORMATS = [
  // The common and combined formats of Apache and nginx, also after a virtual host, and with more at the end.
  `^(?:(?<host>\\S+) )??(?<client>\\S+) \\S+ (?<user>\\S+) \\[[^\\]]+\\] ${REQUEST} (?<status>\\d{3}) (?<bytes>\\d+|-)(?: "(?<referrer>${QUOTED})" "(?<agent>${QUOTED})")?(?<rest>.*)`,
  // HAProxy, whose last timer is the whole request.
  `(?:^| )${CLIENT} \\[(?<timestamp>[^\\] ]+)\\] (?<frontend>\\S+) (?<backend>[^\\s/]+)/(?<server>\\S+) (?:-?\\d+/){4}\\+?(?<duration_ms>\\d+) (?<status>-?\\d+) \\+?(?<bytes>\\d+) \\S+ \\S+ (?<termination>\\S{4}) [^"]*(?:${REQUEST})?`,
  // Amazon's classic and application load balancers.
  `^(?:\\w+ )?\\d{4}-\\S+Z (?<balancer>\\S+) ${CLIENT} (?<target>\\S+) \\S+ (?<target_time_seconds>\\S+) \\S+ (?<status>\\d{3}|-) \\S+ (?<received_bytes>\\d+) (?<bytes>\\d+) ${REQUEST}(?: "(?<agent>${QUOTED})")?`,
  // Amazon S3.
  `^\\S+ (?<bucket>\\S+) \\[[^\\]]+\\] (?<client>\\S+) \\S+ \\S+ (?<operation>[A-Z0-9._]+) \\S+ ${REQUEST} (?<status>\\d{3}) \\S+ (?<bytes>\\S+) \\S+ (?<duration_ms>\\S+)`,
  // Envoy, and Istio with its three more fields.
  `^\\[[^\\]]+\\] ${REQUEST} (?<status>\\d+) (?<flags>\\S+) (?:\\S+ \\S+ "[^"]*" )?(?<received_bytes>\\d+) (?<bytes>\\d+) (?<duration_ms>\\d+) `,
  // Squid.
  `^\\d{10}\\.\\d+ +(?<duration_ms>\\d+) (?<client>\\S+) (?<cache>[A-Z_]+)/(?<status>\\d{3}) (?<bytes>\\d+) (?<request>\\S+ \\S+)`,
  // Any other with a request line and a status.
  `"(?<request>[A-Z]{3,7} [^\\s"]+ HTTP/[\\d.]+)" (?<status>\\d{3})(?: (?<bytes>\\d+)\\b)?(?<rest>.*)`,
].map((format) => new RegExp(format));

/** What nginx, Apache and Traefik are commonly told to add: a time in seconds, with a unit, or in microseconds. */
function durationIn(rest: string): JsonObject {
  const named = /\b(?:rt|request_time)[=:]"?([\d.]+)/.exec(rest)?.[1];
  const words = rest
    .replace(/"[^"]*"/g, (text) => (/^"[\d.]+"$/.test(text) ? text.slice(1, -1) : ''))
    .trim()
    .split(/\s+/);
  const seconds = named ?? words.find((word) => /^\d+\.\d+$/.test(word));
  if (seconds) return { request_time: seconds };
  const duration = words.find(
    (word) => /^\d+(?:\.\d+)?[mµu]?s$/.test(word) || (words.length === 1 && /^\d+$/.test(word)),
  );
  return duration ? { duration } : {};
}

export function accessFields(text: string): JsonObject | undefined {
  const line = text.slice(0, LONGEST_LINE);
  if (!/ \d{3}\b|\/\d{3} | -1 |" 0 /.test(line)) return undefined;
  for (const format of FORMATS) {
    const groups = format.exec(line)?.groups;
    if (!groups) continue;
    const { request = '', rest, ...named } = groups;
    const [, method, path] = /^([A-Z]+) (?:\w+:\/\/[^/\s]*)?([^\s?]*)/.exec(request) ?? [];
    // Both mean that there was none.
    const given = Object.entries({ method, path, ...named }).filter(
      ([, value]) => value && !/^-1?$/.test(value),
    );
    return { ...Object.fromEntries(given), ...(rest && durationIn(rest)) };
  }
  return undefined;
}
