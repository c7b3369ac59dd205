/** What little is known of messages that are not in English. */
import type { WordRole } from './values';
import { GRAMMAR, OUTCOME } from './vocabulary';
import { IDENTIFIER, PAST, PROGRESSIVE, wordOf, type Word } from './word';

/** German, French, Spanish, Portuguese, Italian, Dutch, Polish and Russian. */
const OUTCOMES = `erfolgreich fehlgeschlagen fehler abgebrochen abgelehnt verweigert nicht
  réussi réussie succès échec échoué échouée erreur refusé refusée
  éxito correcto correcta fallo fallido fallida falló denegado rechazado
  sucesso falha falhou erro negado riuscito riuscita fallito fallita errore negato
  geslaagd mislukt fout geweigerd sukces powodzenie niepowodzenie błąd odmowa
  успешно успех завершено завершена завершён ошибка сбой отказано отклонено прервано прервана прерван не`;

const OUTCOME_HASHES = new Set(
  OUTCOMES.split(/\s+/)
    .flatMap((word) => [word, word[0].toUpperCase() + word.slice(1)])
    .map((word) => wordOf(word).hash),
);

/** With this many unknown words and one that looks English, the likeness is chance. */
const FOREIGN_WORDS = 4;

/** Makes outcomes firm, so that they are never learned as names, and a name that looks like an English word loose. */
export function allowForLanguage(words: Word[], parts: WordRole[]): void {
  const english: number[] = [];
  let unknown = 0;
  for (let i = 0; i < words.length; i++) {
    if (parts[i] === 'firm' && !(words[i].traits & (OUTCOME | IDENTIFIER))) english.push(i);
    if (parts[i] !== 'loose') continue;
    unknown++;
    if (OUTCOME_HASHES.has(words[i].hash)) parts[i] = 'firm';
  }
  if (english.length !== 1 || unknown < FOREIGN_WORDS) return;
  if (!(words[english[0]].traits & (GRAMMAR | PAST | PROGRESSIVE))) parts[english[0]] = 'loose';
}
