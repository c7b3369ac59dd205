import { categorizationSchema } from '../../../common/categorization';
import { sampleLogs } from '../../../test/support/log_styles';
import { NAMED_STYLES } from '../../../test/support/named_log_styles';
import { Categorizer } from './categorizer';

function idsOf(messages: string[]) {
  const categorizer = new Categorizer(categorizationSchema.parse({ field: 'message' }));
  return messages.map((message) => categorizer.categorize(message));
}

/** The number of categories, none of which may hold two kinds. */
function categoriesOf(...sample: Parameters<typeof sampleLogs>): number {
  const logs = sampleLogs(...sample);
  const ids = idsOf(logs.map(({ message }) => message));
  expect(new Set(logs.map(({ kind }, i) => `${ids[i]} ${kind}`)).size).toBe(new Set(ids).size);
  return new Set(ids).size;
}

test.each([
  ['Deploying Shop.war now', 'Deploying billing.war now'],
  ['Bean com.shop.OrderService is lazy', 'Bean org.kite.webView is lazy'],
  ['upstream orders-api responded with 5 bytes', 'upstream billing_east responded with 7 bytes'],
  ['Session of user Raj Patel expired', 'Session of user Maria Da Silva expired'],
  ['Locked out. Account Name: ann Computer Name: ATLAS', 'Locked out. Account Name: bob Computer Name: KELP'],
  ['Dialing out to gateway:443 slowly', 'Dialing out to atlas:80 slowly'],
  ['Tabelle »kunden« fehlt', 'Tabelle »Offene Posten« fehlt'],
  ['ジョブ「orders」が完了しました', 'ジョブ「search」が完了しました'],
  ['Копирование базы orders завершено', 'Копирование базы kelp завершено'],
  ['Granted rights: [read, write]', 'Granted rights: [search, billing, amber]'],
  ['Locks held: page 1 slot 2', 'Locks held: page 1 slot 2, page 8 slot 3, page 9 slot 1'],
  ['Submitting Order{id=1}', 'Submitting Order{id=2, items=[Item{type=gift}]}'],
  ['level=info msg="page served" ms=3', 'level=info msg="page served" user=ann cached=true ms=4'],
])('%j and %j are one kind', (...messages) => {
  expect(idsOf(messages)).toEqual([1, 1]);
});

test.each([
  ['Lookup of the key gave cache_hit', 'Lookup of the key gave cache_miss'],
  ['Volume is now mounted read-only', 'Volume is now mounted read-write'],
  ['INFO frob_widget: took 3 ms in all', 'INFO spin_widget: took 3 ms in all'],
  ['Job ended with reason: quota_gone', 'Job ended with reason: lease_gone'],
  ['Calling com.shop.Cart.seek for 3', 'Calling com.shop.Cart.wipe for 3'],
  ['User ann joins from 10.0.0.1', 'User ann departs from 10.0.0.1'],
  ['Session of user ann came from 5', 'Session of user ann went from 5'],
  ['Antwort «Datei ist leer»', 'Antwort «Datei ist gesperrt»'],
  ['Saved Job{id=1, state=SUCCEEDED} today', 'Saved Job{id=1, state=FAILED} today'],
  ['msg="page served" status=ok', 'msg="page served" status=ok err="no route"'],
  ['Anmeldung von Benutzer erfolgreich', 'Anmeldung von Benutzer fehlgeschlagen'],
])('%j and %j stay apart', (...messages) => {
  expect(idsOf(messages)).toEqual([1, 2]);
});

test.each([1, 2, 3])('a name of one or two words makes no kinds of its own (%d)', (seed) => {
  const entries = ['{iso} Unknown user {names} from {ip}', '{iso} Session opened for user {name} from {ip}'];
  expect(categoriesOf(entries, 3000, seed)).toBeLessThanOrEqual(4);
});

test.each([1, 2, 3])('German and Russian messages lose their names and keep their outcomes (%d)', (seed) => {
  const entries = [
    ...['erfolgreich', 'fehlgeschlagen'].map(
      (end) => `{iso} Anmeldung von Benutzer {name} ${end} nach {n} ms`,
    ),
    ...['завершено', 'прервано'].map((end) => `{iso} Копирование базы {name} ${end} за {n} с`),
  ];
  expect(categoriesOf(entries, 3000, seed)).toBeLessThanOrEqual(20);
});

test('an outcome in another language is never learned as a name', () => {
  const words = ['amber', 'birch', 'cobalt', 'delta', 'ember', 'fehlgeschlagen'];
  expect(idsOf(words.map((word) => `Nächtliche Sicherung heute ${word}`))).toEqual([1, 2, 3, 4, 4, 5]);
});

test.each(Object.keys(NAMED_STYLES) as Array<keyof typeof NAMED_STYLES>)(
  'no two kinds of %s log share a category',
  (style) => {
    expect(categoriesOf(style, 600, 1)).toBeGreaterThanOrEqual(NAMED_STYLES[style].length);
  },
);
