import { age, count, dateTime } from '../core/format.js';
import { badge } from './basics.js';

export const hasNoSnapshot = book => !book.snapshotTime;

const waitsFor = book => book.expectedSequence === null ? 'a snapshot' : `update ${book.expectedSequence}`;
const since = book => `since ${dateTime(book.statusSince)}`;

/**
 * What can be wrong with a book, worst first. The first that holds is its state.
 * `nouns` name one such book and several, and `say` goes on from a book's name.
 */
export const TROUBLES = [
  {
    holds: book => book.status === 'gap',
    tone: 'bad',
    label: book => `Gap: ${count(book.held)} held`,
    nouns: ['open gap', 'open gaps'],
    say: book => `waits for ${waitsFor(book)}`,
    advice: 'Its publisher must send a snapshot.',
  },
  {
    holds: book => book.status === 'clock',
    tone: 'bad',
    label: () => 'Clock',
    nouns: ['book with a wrong clock', 'books with a wrong clock'],
    say: book => `is dated ${dateTime(book.snapshotTime)}, and has refused messages ${since(book)}`,
    advice: 'Its publisher must send a snapshot with the right time.',
  },
  {
    holds: book => book.ahead,
    tone: 'bad',
    label: book => book.status === 'silent' ? 'Silent, ahead' : 'Ahead',
    nouns: ['book in the future', 'books in the future'],
    say: book => `is dated ${age(book.ageSeconds)}`,
    advice: "Check its publisher's clock and time zone.",
  },
  {
    holds: hasNoSnapshot,
    tone: 'warn',
    label: () => 'No snapshot',
    nouns: ['book without a snapshot', 'books without a snapshot'],
    say: () => 'waits for its first snapshot',
  },
  {
    holds: book => book.status !== 'live',
    tone: 'warn',
    label: () => 'Silent',
    nouns: ['silent book', 'silent books'],
    say: book => `has been silent ${since(book)}`,
    advice: 'Check its publisher.',
  },
  {
    holds: book => book.stale,
    tone: 'warn',
    label: () => 'Live, stale',
    nouns: ['stale book', 'stale books'],
    say: book => `is ${age(book.ageSeconds)} old`,
  },
];

export const troubleOf = book => TROUBLES.find(trouble => trouble.holds(book));

export const toneOf = book => troubleOf(book)?.tone ?? 'good';

export const stateBadge = book => badge(toneOf(book), troubleOf(book)?.label(book) ?? 'Live');
