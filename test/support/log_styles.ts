import { Random } from '../../server/engine/random';
import { NAMED_STYLES } from './named_log_styles';

/** Invented logs in common styles. Each entry is one kind of message, with `{placeholders}` for its values. */
export const STYLES = {
  syslog: [
    '{syslog} {host} sshd[{n}]: Accepted publickey for {user} from {ip} port {n} ssh2: ED25519 SHA256:{token}',
    '{syslog} {host} CRON[{n}]: ({user}) CMD (/usr/local/bin/rotate --keep {n})',
    '{syslog} {host} systemd[1]: Started Session {n} of user {user}.',
    '{syslog} {host} systemd[1]: Stopped Session {n} of user {user}.',
    '{syslog} {host} sudo: {user} : TTY=pts/{n} ; PWD={path} ; USER=root ; COMMAND={path}',
    '{syslog} {host} kernel: [{n}.{n}] [UFW BLOCK] IN=eth0 OUT= MAC={mac} SRC={ip} DST={ip} PROTO=TCP DPT={n}',
    '{syslog} {host} postfix/smtp[{n}]: {HEX}: to=<{user}@{domain}>, relay={domain}[{ip}]:25, status=sent',
    '{syslog} {host} postfix/smtp[{n}]: {HEX}: to=<{user}@{domain}>, relay={domain}[{ip}]:25, status=bounced',
  ],
  java: [
    '{time} INFO [{thread}] c.shop.OrderService - Order {uuid} placed by {user}',
    '{time} INFO [{thread}] c.shop.OrderService - Order {uuid} cancelled by {user}',
    '{time} WARN [{thread}] c.shop.Pool - Connection to {host}:{n} timed out after {n} ms',
    '{time} ERROR [{thread}] c.shop.Api - Request failed\njava.io.IOException: {word}\n\tat c.shop.{Word}.run({Word}.java:{n})',
    '{time} DEBUG [{thread}] c.shop.Cache - Cache hit for key {word}:{n}',
    '{time} DEBUG [{thread}] c.shop.Cache - Cache miss for key {word}:{n}',
    '{time} INFO [{thread}] c.shop.Store - Wrote {size} to table {word} in {n} ms',
  ],
  json: [
    '{"ts":"{iso}","level":"info","msg":"request served","path":"{path}","user":"{user}","ms":{n},"trace":"{hex}"}',
    '{"ts":"{iso}","level":"info","msg":"request dropped","path":"{path}","user":"{user}","ms":{n},"trace":"{hex}"}',
    '{"ts":"{iso}","level":"info","event":"cart.add","name":"{Word} {Word}","cached":{bool},"tags":["{word}","{word}"]}',
    '{"ts":"{iso}","level":"info","event":"cart.empty","name":"{Word} {Word}","cached":{bool},"tags":["{word}"]}',
    '{"ts": "{iso}", "level": "warn", "message": "quota of \'{word}\' is nearly used", "agent": "{agent}"}',
    '{"ts":"{iso}","level":"error","stack":"TypeError: no price\\n    at {word} (/app/{word}.js:{n})\\n    at {word}","host":"{host}"}',
  ],
  logfmt: [
    'time={iso} level=info msg="job finished" queue={word} owner={user} took={n}ms',
    'time={iso} level=error msg="job finished" queue={word} owner={user} took={n}ms',
    'time={iso} level=info msg=starting component={word} pod={pod}',
    'time={iso} level=info msg=stopping component={word} pod={pod}',
    'time={iso} level=error msg="dial failed" err="connection refused" peer={host} request={token}',
    'time={iso} level=error msg="dial failed" err="no route to host" peer={host} request={token}',
  ],
  access: [
    '{ip} - {login} [{clf}] "GET {path}?q={word}&page={n} HTTP/1.1" 200 {n} "https://{domain}/{word}" "{agent}"',
    '{ip} - {login} [{clf}] "POST {path} HTTP/1.1" 201 {n} "-" "{agent}"',
    '{time} [error] {n}#{n}: *{n} open() "{path}" failed (2: No such file or directory), client: {ip}, server: {host}, request: "GET {path} HTTP/1.1"',
  ],
  plain: [
    'Connection from {host} closed',
    'User {user} logged in from {ip6}',
    'User {user} logged out',
    'Pulling image "{domain}/{word}:v{n}" for pod {word}/{pod}',
    'ERROR:  relation "{word}" does not exist at character {n}',
    '\u001b[32mINFO\u001b[0m {time} reloaded {n} rules',
    '\u001b[31mERROR\u001b[0m {time} reloaded {n} rules',
    'Échec de la connexion à {ip} après {n} tentatives',
    'Не удалось открыть файл {path}',
    '用户{n}登录失败，来源 {ip}',
    '用户{n}登录成功，来源 {ip}',
    'ファイル {path} が見つかりません',
  ],
};

const WORDS =
  'amber birch cobalt delta ember fjord garnet hazel indigo juniper kelp lotus maple nutmeg'.split(' ');
const USERS = 'alice bob carol dmitri eve root admin svc_backup j.doe user17 www-data'.split(' ');
const HOSTS = 'atlas borealis web01 db-2 cache-east gateway edge.example.org'.split(' ');
const THINGS = 'orders billing search inventory default metrics checkout reports'.split(' ');
const AGENTS = [
  'curl/8.4.0',
  'Mozilla/5.0 (X11; Linux x86_64; rv:120.0) Gecko/20100101 Firefox/120.0',
  'Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/537.36 (KHTML, like Gecko) Safari/537.36',
  'Uptime Probe',
];

function fillers(random: Random): Record<string, () => string> {
  const pick = (choices: string | string[]): string => choices[random.below(choices.length)];
  const several = (count: number, make: () => string | number, glue = ''): string =>
    Array.from({ length: count }, make).join(glue);
  const hex = (length: number): string => several(length, () => pick('0123456789abcdef'));
  const iso = (): string => new Date(Date.UTC(2024, 0, 1) + random.next() * 3e10).toISOString();
  const month = (): string => pick(['Jan', 'May', 'Dec']);
  const name = (): string => several(2 + random.below(3), () => pick('dfgklmnprstv') + pick('aeiou'));
  const capital = (): string => name().replace(/^./, (letter) => letter.toUpperCase());
  return {
    name,
    names: () => several(1 + random.below(2), name, ' '),
    person: () => several(1 + random.below(3), capital, ' '),
    thing: () => pick(THINGS),
    list: () => several(1 + random.below(4), () => pick([...WORDS, ...THINGS]), ', '),
    joined: () => `${pick(THINGS)}-${pick(['api', 'worker', 'east'])}`,
    snake: () => `${pick(THINGS)}_${pick(['idx', 'main', 'queue'])}`,
    file: () => `${pick([name(), capital()])}.${pick(['war', 'exe', 'json'])}`,
    class: () => `${pick(['com', 'org'])}.${pick(WORDS)}.${pick([name(), capital(), name() + capital()])}`,
    HOST: () => pick(HOSTS).toUpperCase(),
    n: () => `${random.below(10 ** (1 + random.below(5)))}`,
    bool: () => pick(['true', 'false']),
    word: () => pick(WORDS),
    Word: () => pick(WORDS).replace(/^./, (letter) => letter.toUpperCase()),
    user: () => pick(USERS),
    login: () => pick(['-', pick(USERS)]),
    host: () => pick(HOSTS),
    agent: () => pick(AGENTS),
    domain: () => `${pick(WORDS)}.example.com`,
    path: () => `/${several(1 + random.below(3), () => pick(WORDS), '/')}`,
    thread: () => pick(['main', 'scheduler', 'pool-1-thread-3', 'http-nio-8080-exec-7']),
    pod: () => `${pick(WORDS)}-${hex(9)}-${several(5, () => pick('bcdfghjklmnpqrstvwxz2456789'))}`,
    ip: () => several(4, () => random.below(256), '.'),
    ip6: () => `fe80::${several(3, () => hex(4), ':')}`,
    mac: () => several(6, () => hex(2), ':'),
    hex: () => hex(16),
    HEX: () => hex(10).toUpperCase(),
    uuid: () => [8, 4, 4, 4, 12].map(hex).join('-'),
    token: () => Buffer.from(hex(48), 'hex').toString('base64'),
    size: () => `${random.below(900)}.${random.below(10)} ${pick(['B', 'KB', 'MiB'])}`,
    iso,
    time: () => iso().slice(0, 23).replace('T', ' '),
    syslog: () => `${month()} ${`${1 + random.below(28)}`.padStart(2)} ${iso().slice(11, 19)}`,
    clf: () => `${10 + random.below(18)}/${month()}/2024:${iso().slice(11, 19)} ${pick(['+0100', '-0700'])}`,
  };
}

export const ALL_STYLES = { ...STYLES, ...NAMED_STYLES };

/** `style` is a name, or a list of entries. `kind` is the position in it of the entry that a message was made from. */
export function sampleLogs(
  style: keyof typeof ALL_STYLES | string[],
  count: number,
  seed: number,
): Array<{ kind: number; message: string }> {
  const random = new Random(seed);
  const fill = fillers(random);
  const entries = typeof style === 'string' ? ALL_STYLES[style] : style;
  return Array.from({ length: count }, () => {
    const kind = random.below(entries.length);
    const message = entries[kind]
      .replace(/\{\?(.*?)\?\}/g, (_, part: string) => part.repeat(random.below(2)))
      .replace(/\{\*(.*?)\*\}/g, (_, part: string) => part.repeat(1 + random.below(4)).replace(/[,;]? $/, ''))
      .replace(/\{(\w+)\}/g, (_, name: string) => fill[name]());
    return { kind, message };
  });
}
